package dev.hasse.trace;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The figures of an execution. Immutable and thread-safe; later releases may add figures. */
public final class Statistics {
    private final int hosts;
    private final long events;
    private final long edges;
    private final long crossEdges;
    private final long orderedPairs;
    private final long concurrentPairs;
    private final long longestChain;

    Statistics(
            int hosts,
            long events,
            long edges,
            long crossEdges,
            long orderedPairs,
            long concurrentPairs,
            long longestChain) {
        this.hosts = hosts;
        this.events = events;
        this.edges = edges;
        this.crossEdges = crossEdges;
        this.orderedPairs = orderedPairs;
        this.concurrentPairs = concurrentPairs;
        this.longestChain = longestChain;
    }

    /** Returns the number of hosts that have events. */
    public int hosts() {
        return hosts;
    }

    /** Returns the number of recorded events. */
    public long events() {
        return events;
    }

    /** Counts the edges of the transitive reduction. A host's consecutive events count only if nothing lies between. */
    public long edges() {
        return edges;
    }

    /** Counts the edges that join two hosts. */
    public long crossEdges() {
        return crossEdges;
    }

    /** Counts the pairs of events of which one happened before the other. */
    public long orderedPairs() {
        return orderedPairs;
    }

    /** Counts all other pairs. */
    public long concurrentPairs() {
        return concurrentPairs;
    }

    /** Returns the number of events in a longest chain. */
    public long longestChain() {
        return longestChain;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Statistics that
                && hosts == that.hosts
                && events == that.events
                && edges == that.edges
                && crossEdges == that.crossEdges
                && orderedPairs == that.orderedPairs
                && concurrentPairs == that.concurrentPairs
                && longestChain == that.longestChain;
    }

    @Override
    public int hashCode() {
        return Objects.hash(hosts, events, edges, crossEdges, orderedPairs, concurrentPairs, longestChain);
    }

    @Override
    public String toString() {
        return "hosts=%s, events=%s, edges=%s, crossEdges=%s, orderedPairs=%s, concurrentPairs=%s, longestChain=%s"
                .formatted(hosts, events, edges, crossEdges, orderedPairs, concurrentPairs, longestChain);
    }
}
