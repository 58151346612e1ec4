package dev.hasse.causal.internal.protocol.disseminate;

import dev.hasse.causal.internal.protocol.order.SenderStream;
import dev.hasse.causal.internal.wire.PacedLink;
import java.util.ArrayDeque;

/** The events that have been put on one link, and of which no mark has yet shown that they have arrived or are lost. */
final class InFlight {
    private static final class Run {
        final SenderStream stream;
        final long first;
        long last;
        long position;

        Run(SenderStream stream, long first) {
            this.stream = stream;
            this.first = first;
        }
    }

    final PacedLink link;
    private final ArrayDeque<Run> runs = new ArrayDeque<>(4);

    InFlight(PacedLink link) {
        this.link = link;
    }

    /** Notes events that the link has just taken. */
    void add(SenderStream stream, long first, long last) {
        dropPassed();
        Run run = runs.peekLast();
        if (run == null || !run.stream.equals(stream) || run.last + 1 != first || link.isMarked(run.position)) {
            run = new Run(stream, first);
            runs.add(run);
        }
        run.last = last;
        run.position = link.position();
    }

    /** Takes the events that may still be on their way out of a request. Returns true if there were any. */
    boolean removeFrom(Ranges wanted, SenderStream stream) {
        dropPassed();
        boolean any = false;
        for (Run run : runs) {
            any |= run.stream.equals(stream) && wanted.remove(run.first, run.last);
        }
        return any;
    }

    private void dropPassed() {
        while (!runs.isEmpty() && link.hasPassed(runs.getFirst().position)) {
            runs.removeFirst();
        }
    }
}
