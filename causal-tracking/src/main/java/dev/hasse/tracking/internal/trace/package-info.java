/** The JSON Lines trace format, on the writing side. */
@NullMarked
package dev.hasse.tracking.internal.trace;

import org.jspecify.annotations.NullMarked;
