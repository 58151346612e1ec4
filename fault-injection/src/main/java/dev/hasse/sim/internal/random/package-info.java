/** Whole runs drawn from a seed: settings, workload and faults. */
@NullMarked
package dev.hasse.sim.internal.random;

import org.jspecify.annotations.NullMarked;
