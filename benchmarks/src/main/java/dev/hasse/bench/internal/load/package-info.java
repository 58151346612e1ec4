/** Puts a group under load, in this JVM or in one process per member, and verifies all that is delivered. */
@NullMarked
package dev.hasse.bench.internal.load;

import org.jspecify.annotations.NullMarked;
