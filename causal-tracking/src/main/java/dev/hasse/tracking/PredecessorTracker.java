package dev.hasse.tracking;

import static java.util.Objects.requireNonNull;

import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import dev.hasse.time.internal.Texts;
import dev.hasse.tracking.internal.ipt.Knowledge;
import dev.hasse.tracking.internal.ipt.Triple;
import dev.hasse.tracking.internal.ipt.TripleCodec;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Gives events their exact vector time and immediate predecessors, in a fixed set of processes that talk over channels
 * of their own. Each process has one tracker, and carries its bytes on every message to another.
 *
 * <p>Channels may reorder, lose and repeat messages: a lost one counts as never sent, and a repeat changes nothing. No
 * message is delayed or added. Every method is thread-safe, and waits for nothing but a short lock.
 */
public final class PredecessorTracker {
    /** The protocols of Anceaume, Hélary and Raynal. All give the same events, and differ in what they carry. */
    public enum Protocol {
        /** Carries an entry for every process. Its bytes suit any receiver, so use it for a queue or a topic. */
        IPT1,
        /** Leaves out the entries that the receiver is known to have. Usually the fewest bytes. */
        IPT2,
        /** Also passes on who has each entry: fewer entries than IPT2, each a bit per process longer. */
        IPT3
    }

    private static final int MAX_PROCESSES = 1024;
    private static final int MAX_TEXT_CHARS = 256 * 1024;

    private final List<MemberId> processes;
    private final Map<MemberId, Integer> indexes = new HashMap<>();
    private final int self;
    private final TripleCodec codec;
    private final Knowledge knowledge; // guarded by itself

    private PredecessorTracker(Protocol protocol, List<MemberId> processes, MemberId self) {
        if (processes.size() > MAX_PROCESSES) {
            throw new IllegalArgumentException(
                    "a tracker takes at most " + MAX_PROCESSES + " processes, but got " + processes.size());
        }
        for (MemberId process : processes) {
            if (indexes.putIfAbsent(process, indexes.size()) != null) {
                throw new IllegalArgumentException(Texts.quote(process.toString()) + " is twice in the process list");
            }
        }
        this.processes = processes;
        this.self = indexOf(self);
        this.codec = new TripleCodec(protocol, processes);
        this.knowledge = new Knowledge(protocol, processes.size(), this.self);
    }

    /**
     * Returns a tracker that has seen nothing. All processes must use the same protocol, and the same list in the same
     * order. A tracker's state is not stored: when a process restarts, all need new trackers with a new incarnation in
     * the list.
     *
     * @param processes at most 1,024, without repeats, and including {@code self}
     * @throws IllegalArgumentException if the list is not that
     */
    public static PredecessorTracker create(Protocol protocol, List<MemberId> processes, MemberId self) {
        return new PredecessorTracker(requireNonNull(protocol, "protocol"), List.copyOf(processes), self);
    }

    /** Makes a relevant event of this process. Sends and receipts are not events, and show only through these. */
    public Event event() {
        Knowledge.Stamp stamp;
        synchronized (knowledge) {
            stamp = knowledge.event();
        }
        Map<MemberId, Long> time = new HashMap<>();
        Set<EventId> predecessors = new HashSet<>();
        for (int k = 0; k < processes.size(); k++) {
            long before = stamp.countBefore(k);
            time.put(processes.get(k), k == self ? before + 1 : before);
            if (stamp.isImmediate(k)) {
                predecessors.add(new EventId(processes.get(k), before));
            }
        }
        return Event.of(
                new EventId(processes.get(self), stamp.countBefore(self) + 1), VectorTime.of(time), predecessors);
    }

    /**
     * Returns the bytes to carry on a message to that process. It changes nothing, so a send may fail or be retried.
     *
     * @throws IllegalArgumentException if {@code to} is this process, or is not in the list
     */
    public byte[] onSend(MemberId to) {
        int receiver = indexOfOther(to);
        List<Triple> triples;
        synchronized (knowledge) {
            triples = knowledge.triplesFor(receiver);
        }
        return codec.encode(self, receiver, triples);
    }

    /**
     * Takes in what a message carried. Call it before making the events that the message causes.
     *
     * @throws IllegalArgumentException if the bytes are damaged, or were made for another protocol, process list,
     *     sender or receiver; the tracker is then unchanged
     */
    public void onReceive(MemberId from, byte[] carried) {
        int sender = indexOfOther(from);
        try {
            List<Triple> triples = codec.decode(sender, self, carried);
            synchronized (knowledge) {
                knowledge.receive(sender, triples);
            }
        } catch (IllegalArgumentException e) {
            throw refusal(from, e);
        }
    }

    /** Like {@link #onSend}, as letters, digits, {@code -} and {@code _}: fit for an HTTP header. */
    public String onSendText(MemberId to) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(onSend(to));
    }

    /** Like {@link #onReceive}, for what {@link #onSendText} returned. White space around it is ignored. */
    public void onReceiveText(MemberId from, String carried) {
        byte[] bytes;
        try {
            if (carried.length() > MAX_TEXT_CHARS) {
                throw new IllegalArgumentException("it is longer than " + MAX_TEXT_CHARS + " characters");
            }
            bytes = Base64.getUrlDecoder().decode(carried.strip());
        } catch (IllegalArgumentException e) {
            throw refusal(from, e);
        }
        onReceive(from, bytes);
    }

    private IllegalArgumentException refusal(MemberId from, IllegalArgumentException cause) {
        return new IllegalArgumentException(
                "%s refused the tracker data from %s, and is unchanged: %s"
                        .formatted(
                                Texts.quote(processes.get(self).toString()),
                                Texts.quote(from.toString()),
                                cause.getMessage()),
                cause);
    }

    private int indexOfOther(MemberId process) {
        int index = indexOf(process);
        if (index == self) {
            throw new IllegalArgumentException("a message from a process to itself needs no tracking");
        }
        return index;
    }

    private int indexOf(MemberId process) {
        Integer index = indexes.get(requireNonNull(process, "process"));
        if (index == null) {
            throw new IllegalArgumentException(Texts.quote(process.toString()) + " is not in the process list");
        }
        return index;
    }
}
