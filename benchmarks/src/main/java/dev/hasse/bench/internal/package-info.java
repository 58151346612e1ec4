/** The {@code hasse bench} command: it runs the chosen cases and prints their tables. */
@NullMarked
package dev.hasse.bench.internal;

import org.jspecify.annotations.NullMarked;
