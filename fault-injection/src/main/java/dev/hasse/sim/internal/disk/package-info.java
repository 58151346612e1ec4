/** A data directory in memory, which loses at a crash whatever a real disk may lose. */
@NullMarked
package dev.hasse.sim.internal.disk;

import org.jspecify.annotations.NullMarked;
