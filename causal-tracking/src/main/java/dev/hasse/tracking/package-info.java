/** Causality for programs with channels of their own: predecessor trackers, and the trace writer. */
@NullMarked
package dev.hasse.tracking;

import org.jspecify.annotations.NullMarked;
