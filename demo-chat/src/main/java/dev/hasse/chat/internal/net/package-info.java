/** What the chat adds to a transport: finding a free port, and slowing a link on request. */
@NullMarked
package dev.hasse.chat.internal.net;

import org.jspecify.annotations.NullMarked;
