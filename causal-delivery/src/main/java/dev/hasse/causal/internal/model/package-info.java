/** The values that the protocol's parts pass to each other. */
@NullMarked
package dev.hasse.causal.internal.model;

import org.jspecify.annotations.NullMarked;
