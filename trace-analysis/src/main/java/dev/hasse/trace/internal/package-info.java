/** Helpers that the readers, the exporters and the commands share. */
@NullMarked
package dev.hasse.trace.internal;

import org.jspecify.annotations.NullMarked;
