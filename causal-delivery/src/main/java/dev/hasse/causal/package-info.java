/** Builds the members of a causal group. */
@NullMarked
package dev.hasse.causal;

import org.jspecify.annotations.NullMarked;
