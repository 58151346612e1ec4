/** The contract between the protocol and whatever carries its frames. */
@NullMarked
package dev.hasse.spi;

import org.jspecify.annotations.NullMarked;
