/** A chat room's replicated state and what can be asked of it, with no terminal and no sockets. */
@NullMarked
package dev.hasse.chat.internal.room;

import org.jspecify.annotations.NullMarked;
