package dev.hasse.trace;

import dev.hasse.trace.Detection.Verdict;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Set;
import java.util.function.Predicate;

/** One search of the lattice for a predicate. */
final class Detector {
    private static final long BYTES_PER_CUT = 96;

    private final Execution execution;
    private final Predicate<? super Cut> predicate;
    private final long budget;
    private long tested;

    Detector(Execution execution, Predicate<? super Cut> predicate, long budget) {
        if (budget < 1) throw new IllegalArgumentException("budget must be 1 or more, but is " + budget);
        this.execution = execution;
        this.predicate = predicate;
        this.budget = budget;
    }

    Detection possibly() {
        Iterator<Cut> cuts = execution.consistentCuts().iterator();
        while (cuts.hasNext()) {
            if (tested == budget) return verdict(Verdict.UNKNOWN);
            Cut cut = cuts.next();
            tested++;
            if (predicate.test(cut)) return new Detection(Verdict.YES, cut, tested);
        }
        return verdict(Verdict.NO);
    }

    /** Looks for a path that avoids the predicate; depth first, since one that exists is then found early. */
    Detection definitely() {
        int width = execution.hosts().size();
        long room = Runtime.getRuntime().maxMemory() / 4 / (BYTES_PER_CUT + (long) Integer.BYTES * width);
        Cut empty = new Cut(execution, new int[width]);
        Set<Cut> seen = new HashSet<>(Set.of(empty));
        Deque<Cut> untested = new ArrayDeque<>(seen);
        while (!untested.isEmpty()) {
            if (tested == budget || seen.size() > room) return verdict(Verdict.UNKNOWN);
            Cut cut = untested.pop();
            tested++;
            if (predicate.test(cut)) continue;
            if (cut.size() == execution.graph.size()) return verdict(Verdict.NO);
            for (Cut next : cut.successors()) {
                if (seen.add(next)) untested.push(next);
            }
        }
        return verdict(Verdict.YES);
    }

    private Detection verdict(Verdict verdict) {
        return new Detection(verdict, null, tested);
    }
}
