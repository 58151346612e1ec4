/** A durable member's files: an append-only journal, and checkpoints that let its old segments go. */
@NullMarked
package dev.hasse.causal.internal.journal;

import org.jspecify.annotations.NullMarked;
