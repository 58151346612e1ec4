/** Hasse beside plain TCP on narrow and long links, which a relay on loopback emulates. */
@NullMarked
package dev.hasse.bench.internal.wan;

import org.jspecify.annotations.NullMarked;
