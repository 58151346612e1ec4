/** The workings of the NATS transport. */
@NullMarked
package dev.hasse.nats.internal;

import org.jspecify.annotations.NullMarked;
