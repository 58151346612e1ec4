/** Stamps this member's events, on whichever thread sends them. */
@NullMarked
package dev.hasse.causal.internal.send;

import org.jspecify.annotations.NullMarked;
