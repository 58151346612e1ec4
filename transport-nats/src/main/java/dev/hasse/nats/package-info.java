/** The transport over a NATS server or cluster. */
@NullMarked
package dev.hasse.nats;

import org.jspecify.annotations.NullMarked;
