package dev.hasse.trace;

import dev.hasse.time.VectorTime;
import dev.hasse.trace.internal.graph.Hosts;
import dev.hasse.trace.internal.graph.Summary;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Basten's single timestamp of an {@link EventSet}: on the set's hosts, the position just before it; elsewhere, the end
 * of its past. Immutable and thread-safe.
 */
public final class SingleTimestamp {
    private final EventSet set;
    private final boolean convex;
    private final int[] stamp;

    SingleTimestamp(EventSet set) {
        this.set = set;
        this.convex = set.isConvex();
        this.stamp = set.summary().time();
        for (int host : set.summary().present()) stamp[host] = set.summary().first(host) - 1;
    }

    /** Returns the vector. */
    public VectorTime vector() {
        return set.execution.timeOf(stamp);
    }

    /**
     * Answers as {@link EventSet#precedes} does, from the two vectors.
     *
     * @throws IllegalArgumentException if the other set is not convex or the sets overlap, since the answer could then
     *     be wrong
     */
    public boolean precedes(SingleTimestamp other) {
        set.execution.requireOwn(other.set.execution);
        if (!other.convex) {
            throw new IllegalArgumentException("a single timestamp cannot decide this, because the second set is not"
                    + " convex. Use its convexClosure(), or EventSet.precedes.");
        }
        if (IntStream.of(other.set.summary().present()).anyMatch(host -> overlaps(other.set.summary(), host))) {
            throw new IllegalArgumentException(
                    "a single timestamp cannot decide this, because the sets overlap. Use EventSet.precedes.");
        }
        return IntStream.of(set.summary().present()).anyMatch(host -> stamp[host] < other.stamp[host]);
    }

    /** A convex set is an unbroken range on each of its hosts. */
    private boolean overlaps(Summary convexSet, int host) {
        Hosts hosts = set.execution.graph.hosts();
        int[] members = set.members();
        int found = Arrays.binarySearch(members, hosts.event(host, convexSet.first(host)));
        int next = found >= 0 ? found : -found - 1;
        return next < members.length && members[next] <= hosts.event(host, convexSet.last(host));
    }

    @Override
    public String toString() {
        return vector().toString();
    }
}
