/** A checker for runs on real threads, sockets and processes, from what applications see and nothing else. */
@NullMarked
package dev.hasse.sim.internal.audit;

import org.jspecify.annotations.NullMarked;
