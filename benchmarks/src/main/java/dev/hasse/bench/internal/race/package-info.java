/** The cases in which contenders take turns at the same load, so that all of them meet the same machine. */
@NullMarked
package dev.hasse.bench.internal.race;

import org.jspecify.annotations.NullMarked;
