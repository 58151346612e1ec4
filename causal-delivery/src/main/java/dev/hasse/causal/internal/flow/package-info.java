/** Keeps a sender within its window and its share of retention. */
@NullMarked
package dev.hasse.causal.internal.flow;

import org.jspecify.annotations.NullMarked;
