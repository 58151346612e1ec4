/** The chat for people: its commands, and how lines look in a terminal or a pipe. */
@NullMarked
package dev.hasse.chat.internal.text;

import org.jspecify.annotations.NullMarked;
