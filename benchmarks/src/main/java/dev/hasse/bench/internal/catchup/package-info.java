/** How the time to catch up grows with what a member has missed. */
@NullMarked
package dev.hasse.bench.internal.catchup;

import org.jspecify.annotations.NullMarked;
