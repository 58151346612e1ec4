/** Short programs written against the public API. Copy from them; they are no library. */
@NullMarked
package dev.hasse.examples;

import org.jspecify.annotations.NullMarked;
