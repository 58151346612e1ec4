package dev.hasse.causal.internal.send;

import java.util.Map;
import java.util.TreeMap;

/** Turns positions in this member's own stream into the running totals of what it was charged. */
public final class Credits {
    /** By the last sequence number of each retained batch. */
    private final TreeMap<Long, Long> totals = new TreeMap<>();

    private long total;
    private long stableTotal;

    public void onBatch(long lastSequence, long charge) {
        total += charge;
        totals.put(lastSequence, total);
    }

    public long total() {
        return total;
    }

    /** Returns the total of the batches that end at or before a position. */
    public long totalThrough(long sequence) {
        Map.Entry<Long, Long> batch = totals.floorEntry(sequence);
        return batch == null ? stableTotal : batch.getValue();
    }

    /** Forgets the batches that are stable, and returns their total. */
    public long stabilise(long sequence) {
        while (!totals.isEmpty() && totals.firstKey() <= sequence) {
            stableTotal = totals.pollFirstEntry().getValue();
        }
        return stableTotal;
    }
}
