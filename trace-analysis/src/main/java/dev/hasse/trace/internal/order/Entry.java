package dev.hasse.trace.internal.order;

import dev.hasse.trace.internal.graph.Details;
import dev.hasse.trace.internal.graph.Location;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An event as an input states it, before any check. */
public final class Entry {
    private static final long[] NO_TIME = {};

    final long sequence;
    final boolean mergeable;
    final boolean statesTime;
    Details details;

    /** Counters by {@link DraftHost#index}, without trailing zeros; empty until inferred, if the input gives none. */
    long[] time;

    /** The stated predecessors, as host indexes and sequence numbers in turn. */
    final long @Nullable [] predecessors;

    private Entry(long sequence, long[] time, long @Nullable [] predecessors, Details details, boolean mergeable) {
        this.sequence = sequence;
        this.time = time;
        this.statesTime = time.length > 0;
        this.predecessors = predecessors;
        this.details = details;
        this.mergeable = mergeable;
    }

    /** An entry of a log, where a repeated counter is a mistake. */
    public static Entry logged(long sequence, long[] time, Details details) {
        return new Entry(sequence, time, null, details, false);
    }

    /** An entry of JSON Lines, where several members record the same event. */
    public static Entry recorded(
            long sequence, long @Nullable [] time, long @Nullable [] predecessors, Details details) {
        return new Entry(sequence, time == null ? NO_TIME : time, predecessors, details, true);
    }

    Location location() {
        return details.location();
    }

    boolean hasTime() {
        return time.length > 0;
    }

    long counter(DraftHost host) {
        return host.index() < time.length ? time[host.index()] : 0;
    }

    void setCounter(DraftHost host, long counter) {
        if (host.index() >= time.length) time = Arrays.copyOf(time, host.index() + 1);
        time[host.index()] = counter;
    }

    boolean repeats(Entry other) {
        return Arrays.equals(time, other.time) && details.text().equals(other.details.text());
    }

    /** Takes in another record of this event, unless the two disagree on its time. */
    boolean absorb(Entry other) {
        if (!mergeable || !other.mergeable) return false;
        if (hasTime() && other.hasTime() && !Arrays.equals(time, other.time)) return false;
        if (!hasTime()) time = other.time;
        String text = details.text().isEmpty() ? other.details.text() : details.text();
        details = new Details(text, mergedFields(other.details), details.location());
        return true;
    }

    private List<String> mergedFields(Details other) {
        if (details.fields().equals(other.fields())) return details.fields();
        Map<String, String> own = details.fieldMap();
        List<String> merged = new ArrayList<>(details.fields());
        other.fieldMap().forEach((name, value) -> {
            if (!own.containsKey(name)) merged.addAll(List.of(name, value));
        });
        return List.copyOf(merged);
    }
}
