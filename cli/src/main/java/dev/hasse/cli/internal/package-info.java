/** The {@code hasse} command. Its flags and output are public; its classes are not. */
@NullMarked
package dev.hasse.cli.internal;

import org.jspecify.annotations.NullMarked;
