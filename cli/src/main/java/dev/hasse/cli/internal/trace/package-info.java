/** The {@code hasse trace} commands. */
@NullMarked
package dev.hasse.cli.internal.trace;

import org.jspecify.annotations.NullMarked;
