/** Simulated time, threads and chance. */
@NullMarked
package dev.hasse.sim.internal.schedule;

import org.jspecify.annotations.NullMarked;
