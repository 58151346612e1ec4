/** Passes frames, timers and results between the protocol's parts. It has no sockets, threads or clocks. */
@NullMarked
package dev.hasse.causal.internal.engine;

import org.jspecify.annotations.NullMarked;
