/** Cutting a failed random run down, and reporting it. */
@NullMarked
package dev.hasse.sim.internal.shrink;

import org.jspecify.annotations.NullMarked;
