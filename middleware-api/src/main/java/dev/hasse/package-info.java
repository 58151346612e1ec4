/** What applications program against: a {@link dev.hasse.Group}, its listener, and what the listener is handed. */
@NullMarked
package dev.hasse;

import org.jspecify.annotations.NullMarked;
