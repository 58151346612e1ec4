package dev.hasse.tracking.internal.ipt;

import dev.hasse.tracking.PredecessorTracker.Protocol;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** One process's state in IPT1, IPT2 or IPT3. Processes are indexes into the list. Not thread-safe. */
public final class Knowledge {
    private final Protocol protocol;
    private final int self;

    // The paper's VC, IP, and the columns of M.
    private final long[] counts;
    private final BitSet immediate = new BitSet();
    private final BitSet[] knownBy;

    public Knowledge(Protocol protocol, int processes, int self) {
        this.protocol = protocol;
        this.self = self;
        counts = new long[processes];
        knownBy = new BitSet[processes];
        for (int k = 0; k < processes; k++) {
            knownBy[k] = new BitSet();
            knownBy[k].set(0, processes);
        }
    }

    public Stamp event() {
        Stamp stamp = new Stamp(counts.clone(), (BitSet) immediate.clone());
        counts[self]++;
        immediate.clear();
        immediate.set(self);
        // At every event. The paper's footnote 4 clears this only at the first, and so loses predecessors.
        knownBy[self].clear();
        knownBy[self].set(self);
        return stamp;
    }

    public List<Triple> triplesFor(int receiver) {
        List<Triple> triples = new ArrayList<>();
        for (int k = 0; k < counts.length; k++) {
            // A receiver that has the count may still need to hear that it is no longer immediate.
            if (protocol == Protocol.IPT1 || (counts[k] > 0 && !(knownBy[k].get(receiver) && immediate.get(k)))) {
                BitSet column = protocol == Protocol.IPT3 ? (BitSet) knownBy[k].clone() : new BitSet(0);
                triples.add(new Triple(k, counts[k], immediate.get(k), column));
            }
        }
        return triples;
    }

    /** Applies all of the triples, or throws {@link IllegalArgumentException} and applies none. */
    public void receive(int sender, List<Triple> triples) {
        for (Triple triple : triples) {
            if (triple.process() == self && triple.count() > counts[self]) {
                throw new IllegalArgumentException(
                        "it knows of %d events of this process, which has made %d; a restart needs a new incarnation"
                                .formatted(triple.count(), counts[self]));
            }
        }
        triples.forEach(triple -> apply(sender, triple));
    }

    private void apply(int sender, Triple triple) {
        int k = triple.process();
        if (triple.count() < counts[k]) {
            return;
        }
        if (triple.count() > counts[k]) {
            counts[k] = triple.count();
            immediate.set(k, triple.immediate());
            knownBy[k].clear();
            knownBy[k].set(self);
            knownBy[k].set(k);
        } else if (!triple.immediate()) {
            immediate.clear(k);
        }
        knownBy[k].set(sender);
        knownBy[k].or(triple.knownBy());
    }

    /** The strict past of an event. */
    public static final class Stamp {
        private final long[] counts;
        private final BitSet immediate;

        private Stamp(long[] counts, BitSet immediate) {
            this.counts = counts;
            this.immediate = immediate;
        }

        public long countBefore(int process) {
            return counts[process];
        }

        public boolean isImmediate(int process) {
            return immediate.get(process);
        }
    }
}
