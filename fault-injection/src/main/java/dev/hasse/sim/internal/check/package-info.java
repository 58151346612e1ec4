/** The checker. It works out happened-before by itself, and shares no code with the protocol. */
@NullMarked
package dev.hasse.sim.internal.check;

import org.jspecify.annotations.NullMarked;
