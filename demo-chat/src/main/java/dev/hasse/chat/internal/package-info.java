/** One member of a chat room as a running program: its input, its output and its end. */
@NullMarked
package dev.hasse.chat.internal;

import org.jspecify.annotations.NullMarked;
