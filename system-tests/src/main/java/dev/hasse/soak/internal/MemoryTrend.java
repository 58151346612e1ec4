package dev.hasse.soak.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;

/** One long-lived member's memory over a run: the last third against the first, by medians, which faults leave alone. */
final class MemoryTrend {
    private static final double MIB = 1 << 20;
    private static final long HEAP_SLACK_BYTES = 2 << 20;

    /** Netty takes direct memory in chunks of 4 MiB. */
    private static final long DIRECT_SLACK_BYTES = 8 << 20;

    private static final long THREAD_SLACK = 4;

    private final List<Node.Memory> samples = new ArrayList<>();

    void add(Node.Memory sample) {
        samples.add(sample);
    }

    boolean isFlat() {
        return growth(Node.Memory::heapBytes) <= HEAP_SLACK_BYTES
                && growth(Node.Memory::directBytes) <= DIRECT_SLACK_BYTES
                && growth(Node.Memory::threads) <= THREAD_SLACK;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "heap %.1f -> %.1f MiB, direct %.1f -> %.1f MiB, threads %d -> %d",
                early(Node.Memory::heapBytes) / MIB,
                late(Node.Memory::heapBytes) / MIB,
                early(Node.Memory::directBytes) / MIB,
                late(Node.Memory::directBytes) / MIB,
                early(Node.Memory::threads),
                late(Node.Memory::threads));
    }

    private long growth(ToLongFunction<Node.Memory> measure) {
        return late(measure) - early(measure);
    }

    private long early(ToLongFunction<Node.Memory> measure) {
        return median(samples.subList(0, third()), measure);
    }

    private long late(ToLongFunction<Node.Memory> measure) {
        return median(samples.subList(samples.size() - third(), samples.size()), measure);
    }

    private int third() {
        return Math.max(1, samples.size() / 3);
    }

    private static long median(List<Node.Memory> part, ToLongFunction<Node.Memory> measure) {
        return part.stream().mapToLong(measure).sorted().toArray()[part.size() / 2];
    }
}
