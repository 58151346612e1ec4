package dev.hasse.trace.internal.order;

import dev.hasse.trace.internal.graph.Hosts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Holds the predecessors and rendezvous that the inputs state against the order that their clocks give. */
final class Statements {
    private final Draft draft;
    private final Hosts hosts;
    private final int[][] times;
    private final int[][] predecessors;
    private final Problems problems;
    private final int[] laneOf;

    Statements(Draft draft, Hosts hosts, int[][] times, int[][] predecessors, Problems problems) {
        this.draft = draft;
        this.hosts = hosts;
        this.times = times;
        this.predecessors = predecessors;
        this.problems = problems;
        laneOf = draft.hosts.stream().mapToInt(host -> hosts.indexOf(host.id)).toArray();
    }

    void checkPredecessors(List<Entry> entries) {
        for (int event = 0; event < entries.size(); event++) {
            Entry entry = entries.get(event);
            if (entry.predecessors != null && entry.statesTime) checkPredecessors(event, entry, entry.predecessors);
        }
    }

    private void checkPredecessors(int event, Entry entry, long[] stated) {
        int[] found = new int[stated.length / 2];
        for (int i = 0; i < found.length; i++) {
            DraftHost host = draft.hosts.get((int) stated[2 * i]);
            long sequence = stated[2 * i + 1];
            found[i] = find(host, sequence);
            if (found[i] == event || sequence > entry.counter(host)) {
                problems.error(
                        entry.location(),
                        host.name(sequence) + " is listed as a predecessor of " + hosts.nameOf(event)
                                + ", but is not in its past: the time has " + entry.counter(host) + " for " + host);
                return;
            }
        }
        Arrays.sort(found);
        boolean allRecorded = found.length == 0 || found[0] >= 0;
        if (allRecorded && !Arrays.equals(found, predecessors[event])) {
            problems.warning(
                    entry.location(),
                    hosts.nameOf(event) + " lists the predecessors " + names(found) + ", but by the times, which count,"
                            + " they are " + names(predecessors[event]));
        }
    }

    /** Returns the halves of each rendezvous, both ways round. */
    Map<Integer, Integer> checkRendezvous() {
        Map<Integer, Integer> partners = new HashMap<>();
        if (draft.rendezvous.isEmpty()) return partners;
        int[] successorCounts = new int[times.length];
        Arrays.stream(predecessors).flatMapToInt(IntStream::of).forEach(event -> successorCounts[event]++);
        for (Draft.Rendezvous pair : draft.rendezvous) {
            int send = find(pair.sender(), pair.send());
            int receive = find(pair.receiver(), pair.receive());
            String what = "the rendezvous of " + pair.sender().name(pair.send()) + " and "
                    + pair.receiver().name(pair.receive());
            if (send < 0 || receive < 0) {
                problems.warning(pair.location(), what + " is ignored, because one of them is in no file");
            } else if (pair.sender() == pair.receiver()) {
                problems.error(pair.location(), what + " needs two hosts");
            } else if (partners.getOrDefault(send, receive) != receive
                    || partners.getOrDefault(receive, send) != send) {
                problems.error(pair.location(), what + " shares an event with another rendezvous");
            } else if (successorCounts[send] != 1 || !Arrays.equals(predecessors[receive], new int[] {send})) {
                problems.error(
                        pair.location(),
                        what + " contradicts the times: the send must precede the receive, and every other event must"
                                + " relate to both alike");
            } else {
                partners.put(send, receive);
                partners.put(receive, send);
            }
        }
        return partners;
    }

    private int find(DraftHost host, long sequence) {
        return laneOf[host.index()] < 0 ? -1 : hosts.find(laneOf[host.index()], sequence);
    }

    private List<String> names(int[] events) {
        return IntStream.of(events).limit(20).mapToObj(hosts::nameOf).toList();
    }
}
