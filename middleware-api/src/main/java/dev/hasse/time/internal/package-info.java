/** Helpers for Hasse's own modules. Not public API. */
@NullMarked
package dev.hasse.time.internal;

import org.jspecify.annotations.NullMarked;
