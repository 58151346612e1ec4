/** {@code hasse demo}: three chats as processes, put through trouble and checked by what they print. */
@NullMarked
package dev.hasse.cli.internal.demo;

import org.jspecify.annotations.NullMarked;
