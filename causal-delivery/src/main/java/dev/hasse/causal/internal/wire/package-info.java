/** Frames as bytes. */
@NullMarked
package dev.hasse.causal.internal.wire;

import org.jspecify.annotations.NullMarked;
