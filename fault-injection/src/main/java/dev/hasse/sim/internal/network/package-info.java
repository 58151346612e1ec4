/** The simulated transport and its faults. */
@NullMarked
package dev.hasse.sim.internal.network;

import org.jspecify.annotations.NullMarked;
