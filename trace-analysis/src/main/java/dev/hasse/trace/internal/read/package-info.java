/** From bytes to entries: encodings, lines, and the syntax of each kind of trace. */
@NullMarked
package dev.hasse.trace.internal.read;

import org.jspecify.annotations.NullMarked;
