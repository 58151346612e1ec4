package dev.hasse.trace.internal.order;

import dev.hasse.trace.internal.graph.Hosts;
import dev.hasse.trace.internal.graph.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * Finds each event's immediate predecessors, and checks the clocks on the way.
 *
 * <p>The candidates are the host's previous event and the events named by entries that rose since. The one with the
 * largest past is immediate, and rules out those that it covers. By induction on the size of the past, it is enough to
 * check a clock against those of its immediate predecessors and of the previous event.
 */
final class Reduction {
    private static final int[] NONE = {};

    private final Hosts hosts;
    private final List<DraftHost> lanes;
    private final List<Entry> entries;
    private final int[][] times;
    private final Problems problems;
    private final int[] pastSizes;
    private final int[] candidates;
    private final int[] immediate;

    Reduction(Hosts hosts, List<DraftHost> lanes, List<Entry> entries, int[][] times, Problems problems) {
        this.hosts = hosts;
        this.lanes = lanes;
        this.entries = entries;
        this.times = times;
        this.problems = problems;
        pastSizes = Arrays.stream(times).mapToInt(Vectors::sum).toArray();
        candidates = new int[hosts.count()];
        immediate = new int[hosts.count()];
    }

    int[][] run() {
        int[][] predecessors = new int[times.length][];
        Arrays.setAll(predecessors, this::predecessorsOf);
        return predecessors;
    }

    private int[] predecessorsOf(int event) {
        int[] time = times[event];
        int own = hosts.hostOf(event);
        boolean first = time[own] == 1;
        if (!first && !follows(event, event - 1)) return NONE;
        int count = 0;
        for (int host = 0; host < time.length; host++) {
            if (host == own) {
                if (!first) candidates[count++] = event - 1;
            } else if (time[host] > (first ? 0 : times[event - 1][host])) {
                candidates[count++] = hosts.event(host, time[host]);
            }
        }
        int found = 0;
        while (count > 0) {
            int latest = candidates[0];
            for (int i = 1; i < count; i++) {
                if (pastSizes[candidates[i]] > pastSizes[latest]) latest = candidates[i];
            }
            if (!follows(event, latest)) return NONE;
            immediate[found++] = latest;
            count = dropCovered(count, times[latest], time, own);
        }
        int[] sorted = Arrays.copyOf(immediate, found);
        Arrays.sort(sorted);
        return sorted;
    }

    private int dropCovered(int count, int[] cover, int[] time, int own) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            int host = hosts.hostOf(candidates[i]);
            if (cover[host] < time[host] - (host == own ? 1 : 0)) candidates[kept++] = candidates[i];
        }
        return kept;
    }

    /** Checks that an event can follow one that its clock names, and reports it if not. */
    private boolean follows(int event, int earlier) {
        int own = hosts.hostOf(event);
        boolean cycle = times[earlier][own] >= times[event][own];
        int excess = cycle ? own : Vectors.firstExcess(times[earlier], times[event]);
        if (excess < 0) return true;

        DraftHost host = lanes.get(excess);
        long here = entries.get(event).counter(host);
        long there = entries.get(earlier).counter(host);
        String name = hosts.nameOf(event);
        String other = hosts.nameOf(earlier) + " (" + entries.get(earlier).location() + ")";
        String message;
        if (cycle) {
            message =
                    "there is a cycle: " + name + " follows " + other + ", whose clock already has " + host.name(there);
        } else if (hosts.hostOf(earlier) == own) {
            message = "the entry for " + host + " falls from " + there + " at " + other + " to " + here + " at " + name;
        } else {
            message = "part of the past is missing: " + name + " follows " + other + ", whose entry for " + host
                    + " is " + there + ", but its own is only " + here;
        }
        problems.error(entries.get(event).location(), message);
        return false;
    }
}
