/** Puts events in causal order, rebuilds their vectors, and retains them until they are stable. */
@NullMarked
package dev.hasse.causal.internal.order;

import org.jspecify.annotations.NullMarked;
