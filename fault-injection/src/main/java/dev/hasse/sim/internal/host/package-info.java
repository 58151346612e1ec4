/** What runs on real sockets need of the machine. The simulator uses none of it. */
@NullMarked
package dev.hasse.sim.internal.host;

import org.jspecify.annotations.NullMarked;
