/** Turns the entries of the inputs, in whatever order they came, into a checked partial order. */
@NullMarked
package dev.hasse.trace.internal.order;

import org.jspecify.annotations.NullMarked;
