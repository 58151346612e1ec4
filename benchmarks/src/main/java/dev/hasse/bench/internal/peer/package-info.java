/** Hasse and the systems that it is compared with, behind one small interface. Everything binds to loopback. */
@NullMarked
package dev.hasse.bench.internal.peer;

import org.jspecify.annotations.NullMarked;
