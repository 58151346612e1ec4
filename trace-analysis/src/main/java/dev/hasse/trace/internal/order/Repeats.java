package dev.hasse.trace.internal.order;

import dev.hasse.trace.internal.Printable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Sorts each host's entries, and deals with counters that occur twice. */
final class Repeats {
    private Repeats() {}

    /** Returns whether each counter now names one entry. */
    static boolean resolve(Draft draft, Problems problems) {
        long errorsBefore = problems.errorCount();
        for (DraftHost host : List.copyOf(draft.hosts)) {
            if (!host.ascending) resolve(draft, host, problems);
        }
        return problems.errorCount() == errorsBefore;
    }

    private static void resolve(Draft draft, DraftHost host, Problems problems) {
        List<Entry> sorted = new ArrayList<>(host.entries);
        sorted.sort(Comparator.comparingLong(entry -> entry.sequence));
        List<Entry> distinct = new ArrayList<>();
        Entry first = null;
        Entry original = null;
        long repeats = 0;
        boolean allCopies = true;
        for (Entry entry : sorted) {
            Entry kept = distinct.isEmpty() ? null : distinct.get(distinct.size() - 1);
            if (kept == null || kept.sequence != entry.sequence) {
                distinct.add(entry);
            } else if (!kept.absorb(entry)) {
                repeats++;
                allCopies &= entry.repeats(kept);
                if (first == null || entry.location().compareTo(first.location()) < 0) {
                    first = entry;
                    original = kept;
                }
            }
        }
        if (first != null && original != null) {
            String message = describe(host, first, original);
            if (allCopies) {
                problems.repairable(first.location(), message, "drop " + Printable.count(repeats, "exact duplicate"));
            } else if (first.mergeable) {
                problems.error(first.location(), message);
            } else if (new Restart(draft, host, problems).split(first, message)) {
                return;
            }
        }
        host.entries.clear();
        host.entries.addAll(distinct);
    }

    private static String describe(DraftHost host, Entry repeat, Entry original) {
        if (repeat.mergeable) {
            return host.name(repeat.sequence) + " has another time here than at " + original.location()
                    + ". Are these records of different runs?";
        }
        long reached = highestBefore(host, repeat);
        return "the counter of " + host + " is " + repeat.sequence + " here, but had already reached " + reached
                + (repeat.sequence == 1 && reached > 1 ? ": it began again" : ": it repeats") + " (the first "
                + host.name(repeat.sequence) + " is at " + original.location() + ")";
    }

    private static long highestBefore(DraftHost host, Entry repeat) {
        return host.entries.stream()
                .takeWhile(entry -> entry != repeat)
                .mapToLong(entry -> entry.sequence)
                .max()
                .orElse(0);
    }
}
