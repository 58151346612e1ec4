/** The stored forms: snapshots for newcomers, checkpoints, and journal records. */
@NullMarked
package dev.hasse.causal.internal.snapshot;

import org.jspecify.annotations.NullMarked;
