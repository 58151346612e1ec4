/** The flags of {@code hasse chat}. */
@NullMarked
package dev.hasse.cli.internal.chat;

import org.jspecify.annotations.NullMarked;
