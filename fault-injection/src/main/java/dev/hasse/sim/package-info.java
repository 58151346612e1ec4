/** Runs groups on simulated time and a simulated network, under faults, and checks the guarantees. */
@NullMarked
package dev.hasse.sim;

import org.jspecify.annotations.NullMarked;
