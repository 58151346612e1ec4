/** Replicated maps, sets, counters and presence. */
@NullMarked
package dev.hasse.service.internal.data;

import org.jspecify.annotations.NullMarked;
