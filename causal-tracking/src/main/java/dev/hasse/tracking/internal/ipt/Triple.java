package dev.hasse.tracking.internal.ipt;

import java.util.BitSet;

/**
 * What a message says about one process.
 *
 * @param count how many of its events the sender knows of
 * @param immediate whether the sender knows of nothing that follows the last of those
 * @param knownBy the processes that have reached that count; empty except in IPT3
 */
public record Triple(int process, long count, boolean immediate, BitSet knownBy) {}
