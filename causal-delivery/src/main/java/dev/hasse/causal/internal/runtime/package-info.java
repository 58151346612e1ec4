/** Drives the protocol with threads, a transport and a disk, and faces the application. */
@NullMarked
package dev.hasse.causal.internal.runtime;

import org.jspecify.annotations.NullMarked;
