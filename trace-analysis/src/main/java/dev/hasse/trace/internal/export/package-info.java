/** The formats that a trace can be written in. */
@NullMarked
package dev.hasse.trace.internal.export;

import org.jspecify.annotations.NullMarked;
