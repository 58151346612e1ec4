package dev.hasse.trace.internal.graph;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;

/** A checked partial order: vector times and the transitive reduction. Callers must not change the arrays it lends. */
public final class EventGraph {
    private final Hosts hosts;
    private final int[][] times;
    private final int[][] predecessors;
    private final Details[] details;
    private final Map<Integer, Integer> partners;
    private final int[] lamport;
    private final int[] causalOrder;
    private final int[] successorOffsets;
    private final int[] successors;

    /** Takes the halves of each rendezvous in {@code partners}, both ways round. */
    public EventGraph(
            Hosts hosts, int[][] times, int[][] predecessors, Details[] details, Map<Integer, Integer> partners) {
        this.hosts = hosts;
        this.times = times;
        this.predecessors = predecessors;
        this.details = details;
        this.partners = partners;

        int[] pastSizes = Arrays.stream(times).mapToInt(Vectors::sum).toArray();
        lamport = new int[times.length];
        for (int event : sortedBy(pastSizes)) {
            for (int before : predecessors[event]) lamport[event] = Math.max(lamport[event], lamport[before]);
            lamport[event]++;
        }
        causalOrder = sortedBy(lamport);

        successorOffsets = new int[times.length + 1];
        for (int[] before : predecessors) {
            for (int event : before) successorOffsets[event + 1]++;
        }
        Arrays.parallelPrefix(successorOffsets, Math::addExact);
        successors = new int[successorOffsets[times.length]];
        int[] next = successorOffsets.clone();
        for (int event = 0; event < times.length; event++) {
            for (int before : predecessors[event]) successors[next[before]++] = event;
        }
    }

    /** A stable counting sort of the events, by keys from 1 to their number. */
    private static int[] sortedBy(int[] keys) {
        int[] next = new int[keys.length + 1];
        for (int key : keys) next[key]++;
        for (int key = 1; key < next.length; key++) next[key] += next[key - 1];
        int[] sorted = new int[keys.length];
        for (int event = 0; event < keys.length; event++) sorted[next[keys[event] - 1]++] = event;
        return sorted;
    }

    public Hosts hosts() {
        return hosts;
    }

    public int size() {
        return times.length;
    }

    public Details details(int event) {
        return details[event];
    }

    public int[] time(int event) {
        return times[event];
    }

    public int[] predecessors(int event) {
        return predecessors[event];
    }

    public int[] successors(int event) {
        return Arrays.copyOfRange(successors, successorOffsets[event], successorOffsets[event + 1]);
    }

    /** Returns the other half of the event's rendezvous, or -1. */
    public int partner(int event) {
        return partners.getOrDefault(event, -1);
    }

    public int lamport(int event) {
        return lamport[event];
    }

    /** Returns the events by Lamport time, then by host. */
    public int[] causalOrder() {
        return causalOrder;
    }

    public boolean before(int a, int b) {
        return a != b && hosts.positionOf(a) <= times[b][hosts.hostOf(a)];
    }

    /** Returns, for each host, the first position that follows or equals the event, or one past its last. */
    public int[] future(int event) {
        int own = hosts.hostOf(event);
        int position = hosts.positionOf(event);
        int[] future = new int[hosts.count()];
        for (int host = 0; host < future.length; host++) {
            int low = 1;
            int high = hosts.length(host) + 1;
            while (low < high) {
                int middle = (low + high) >>> 1;
                if (times[hosts.event(host, middle)][own] >= position) high = middle;
                else low = middle + 1;
            }
            future[host] = low;
        }
        return future;
    }

    public long edges() {
        return successors.length;
    }

    public long crossEdges() {
        long count = 0;
        for (int event = 0; event < size(); event++) {
            for (int before : predecessors[event]) {
                if (hosts.hostOf(before) != hosts.hostOf(event)) count++;
            }
        }
        return count;
    }

    /** An event's vector time sums to the size of its past, itself included. */
    public long orderedPairs() {
        return Arrays.stream(times).mapToLong(time -> Vectors.sum(time) - 1L).sum();
    }

    public int[] longestChain() {
        int event = causalOrder[size() - 1];
        int[] chain = new int[lamport[event]];
        chain[chain.length - 1] = event;
        for (int step = chain.length - 1; step > 0; step--) {
            int level = step;
            chain[step - 1] = IntStream.of(predecessors[chain[step]])
                    .filter(before -> lamport[before] == level)
                    .findFirst()
                    .orElseThrow();
        }
        return chain;
    }
}
