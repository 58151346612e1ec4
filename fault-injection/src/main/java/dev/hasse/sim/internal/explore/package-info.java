/** Random runs of a user's service. */
@NullMarked
package dev.hasse.sim.internal.explore;

import org.jspecify.annotations.NullMarked;
