/** Puts members on the scheduler and the network, in the checker's sight. */
@NullMarked
package dev.hasse.sim.internal.world;

import org.jspecify.annotations.NullMarked;
