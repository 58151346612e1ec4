/** What the predecessor trackers carry, in the scenarios of their paper. */
@NullMarked
package dev.hasse.bench.internal.ipt;

import org.jspecify.annotations.NullMarked;
