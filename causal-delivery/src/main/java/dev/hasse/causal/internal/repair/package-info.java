/** Gets events to the members that lack them. */
@NullMarked
package dev.hasse.causal.internal.repair;

import org.jspecify.annotations.NullMarked;
