package dev.hasse.trace.internal.order;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Works out the times that the inputs leave out, from predecessors and rendezvous; and, after a host was split, what
 * each event knew of its runs, which one counter could not hold.
 */
final class TimeInference {
    private record Node(DraftHost host, Entry entry) {}

    private final Draft draft;
    private final Problems problems;
    private final IdentityHashMap<Entry, Node> receiveOfSend = new IdentityHashMap<>();
    private final IdentityHashMap<Entry, Node> sendOfReceive = new IdentityHashMap<>();
    private final Set<Entry> unfinished = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Set<Entry> onPath = Collections.newSetFromMap(new IdentityHashMap<>());

    TimeInference(Draft draft, Problems problems) {
        this.draft = draft;
        this.problems = problems;
    }

    /** Returns false if there is a cycle. */
    boolean run() {
        for (DraftHost host : draft.hosts) {
            for (Entry entry : host.entries) {
                if (!entry.hasTime() || !draft.splitHosts.isEmpty()) unfinished.add(entry);
            }
        }
        if (unfinished.isEmpty()) return true;
        for (Draft.Rendezvous pair : draft.rendezvous) {
            Entry send = pair.sender().find(pair.send());
            Entry receive = pair.receiver().find(pair.receive());
            if (send == null || receive == null || pair.sender() == pair.receiver()) continue;
            receiveOfSend.put(send, new Node(pair.receiver(), receive));
            sendOfReceive.put(receive, new Node(pair.sender(), send));
        }
        for (DraftHost host : draft.hosts) {
            for (Entry entry : host.entries) {
                if (!finish(new Node(host, entry))) return false;
            }
        }
        return true;
    }

    /** Depth first, on a stack of its own: a chain may be a million events long. */
    private boolean finish(Node root) {
        Deque<Node> stack = new ArrayDeque<>(List.of(root));
        while (!stack.isEmpty()) {
            Node node = stack.getFirst();
            if (!unfinished.contains(node.entry)) {
                stack.pop();
            } else if (!onPath.add(node.entry)) {
                complete(node);
                onPath.remove(node.entry);
                unfinished.remove(node.entry);
            } else {
                for (Node cause : causes(node)) {
                    if (onPath.contains(cause.entry)) {
                        problems.error(
                                node.entry.location(),
                                "there is a cycle: " + node.host.name(node.entry.sequence)
                                        + " comes both after and before " + cause.host.name(cause.entry.sequence) + " ("
                                        + cause.entry.location() + ")");
                        return false;
                    }
                    if (unfinished.contains(cause.entry)) stack.push(cause);
                }
            }
        }
        return true;
    }

    private void complete(Node node) {
        Entry entry = node.entry;
        List<Node> causes = causes(node);
        List<DraftHost> unknown = entry.hasTime() ? draft.splitHosts : draft.hosts;
        entry.time = Arrays.copyOf(entry.time, draft.hosts.size());
        for (DraftHost host : unknown) {
            for (Node cause : causes) entry.setCounter(host, Math.max(entry.counter(host), cause.entry.counter(host)));
        }
        // A predecessor that is in no file still counts, so that it is reported as missing.
        for (int i = 0; entry.predecessors != null && i < entry.predecessors.length; i += 2) {
            int host = (int) entry.predecessors[i];
            entry.time[host] = Math.max(entry.time[host], entry.predecessors[i + 1]);
        }
        entry.setCounter(node.host, entry.sequence);
        draft.chargeInferredTime(entry);
    }

    private List<Node> causes(Node node) {
        List<Node> causes = new ArrayList<>();
        Node send = sendOfReceive.get(node.entry);
        Node receive = receiveOfSend.get(node.entry);
        if (send != null) causes.add(send);
        addStatedCauses(node, send, causes);
        if (receive != null) addStatedCauses(receive, node, causes);
        return causes;
    }

    private void addStatedCauses(Node node, @Nullable Node ownSend, List<Node> causes) {
        Entry entry = node.entry;
        add(node.host, entry.sequence - 1, ownSend, causes);
        for (int i = 0; entry.predecessors != null && i < entry.predecessors.length; i += 2) {
            add(draft.hosts.get((int) entry.predecessors[i]), entry.predecessors[i + 1], ownSend, causes);
        }
        for (DraftHost host : entry.hasTime() ? draft.hosts : List.<DraftHost>of()) {
            if (host != node.host) add(host, entry.counter(host), ownSend, causes);
        }
    }

    private void add(DraftHost host, long sequence, @Nullable Node ownSend, List<Node> causes) {
        Entry cause = host.upTo(sequence);
        if (cause == null || (ownSend != null && cause == ownSend.entry)) return;
        // Whatever follows the send of a rendezvous follows its receive.
        causes.add(receiveOfSend.getOrDefault(cause, new Node(host, cause)));
    }
}
