package dev.hasse.trace.internal.graph;

import org.jspecify.annotations.Nullable;

/** The cuts of an execution, each a vector of positions. No method changes its argument. */
public final class Lattice {
    private final EventGraph graph;
    private final Hosts hosts;

    public Lattice(EventGraph graph) {
        this.graph = graph;
        this.hosts = graph.hosts();
    }

    public int[] leastAbove(int[] cut) {
        return pastOfFirstHosts(cut, cut.length);
    }

    public int[] greatestBelow(int[] cut) {
        int[] below = new int[cut.length];
        for (int host = 0; host < cut.length; host++) {
            int high = cut[host];
            while (below[host] < high) {
                int middle = (below[host] + high + 1) >>> 1;
                if (Vectors.firstExcess(graph.time(hosts.event(host, middle)), cut) < 0) below[host] = middle;
                else high = middle - 1;
            }
        }
        return below;
    }

    /** Returns the consistent cut one event further on this host, if there is one. */
    public int @Nullable [] advance(int[] cut, int host) {
        if (cut[host] == hosts.length(host)) return null;
        int[] next = cut.clone();
        next[host]++;
        return Vectors.firstExcess(graph.time(hosts.event(host, next[host])), next) < 0 ? next : null;
    }

    /** Returns the consistent cut that follows this one in lexicographic order, if there is one. */
    public int @Nullable [] next(int[] cut) {
        for (int host = cut.length - 1; host >= 0; host--) {
            if (cut[host] == hosts.length(host)) continue;
            int[] time = graph.time(hosts.event(host, cut[host] + 1));
            if (Vectors.firstExcess(time, cut) == host) return Vectors.raise(pastOfFirstHosts(cut, host), time);
        }
        return null;
    }

    private int[] pastOfFirstHosts(int[] cut, int count) {
        int[] past = new int[cut.length];
        for (int host = 0; host < count; host++) {
            if (cut[host] > 0) Vectors.raise(past, graph.time(hosts.event(host, cut[host])));
        }
        return past;
    }
}
