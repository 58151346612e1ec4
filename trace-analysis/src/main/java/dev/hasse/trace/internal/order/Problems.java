package dev.hasse.trace.internal.order;

import dev.hasse.trace.TraceProblem;
import dev.hasse.trace.internal.Printable;
import dev.hasse.trace.internal.graph.Location;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.TreeSet;

/** The errors and warnings of one reading. It keeps the earliest of each and counts the rest. */
public final class Problems {
    private static final int KEPT = 100;

    private final boolean lenient;
    private final Earliest errors = new Earliest();
    private final Earliest warnings = new Earliest();

    public Problems(boolean lenient) {
        this.lenient = lenient;
    }

    /** An error after which reading cannot go on. */
    public static final class Fatal extends RuntimeException {
        private static final long serialVersionUID = 1;
        private final transient Location location;
        private final String reason;

        public Fatal(Location location, String reason) {
            super(reason);
            this.location = location;
            this.reason = reason;
        }

        public Location location() {
            return location;
        }

        public String reason() {
            return reason;
        }
    }

    public boolean lenient() {
        return lenient;
    }

    public void error(Location location, String message) {
        errors.add(location, message);
    }

    public void warning(Location location, String message) {
        warnings.add(location, message);
    }

    /** Reports an error, or if lenient a warning that the repair was made. The repair reads like "skip the entry". */
    public void repairable(Location location, String message, String repair) {
        if (lenient) warning(location, message + ". Repair made: " + repair);
        else error(location, message + " (--lenient would " + repair + ")");
    }

    public long errorCount() {
        return errors.count;
    }

    public List<TraceProblem> errors() {
        return errors.list();
    }

    public List<TraceProblem> warnings() {
        List<TraceProblem> list = new ArrayList<>(warnings.list());
        if (warnings.count > KEPT) {
            String rest = Printable.count(warnings.count - KEPT, "more warning") + " left out";
            list.add(new TraceProblem(list.get(KEPT - 1).file(), 0, rest));
        }
        return List.copyOf(list);
    }

    private record Found(Location location, long arrival, String message) {}

    private static final class Earliest {
        private final TreeSet<Found> kept =
                new TreeSet<>(Comparator.comparing(Found::location).thenComparingLong(Found::arrival));
        private long count;

        void add(Location location, String message) {
            kept.add(new Found(location, count++, message));
            if (kept.size() > KEPT) kept.pollLast();
        }

        List<TraceProblem> list() {
            return kept.stream()
                    .map(found ->
                            new TraceProblem(found.location.file(), found.location.line(), Printable.of(found.message)))
                    .toList();
        }
    }
}
