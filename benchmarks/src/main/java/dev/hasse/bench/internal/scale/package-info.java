/** How Hasse's costs grow with the group, in the simulator and on the real transports. */
@NullMarked
package dev.hasse.bench.internal.scale;

import org.jspecify.annotations.NullMarked;
