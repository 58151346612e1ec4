package dev.hasse.causal.internal.protocol.disseminate;

import java.util.ArrayList;
import java.util.List;

/** The sequence numbers that a request asks for. */
final class Ranges {
    record Range(long first, long last) {}

    private List<Range> ranges = new ArrayList<>();

    /** Takes pairs of first and last numbers. */
    Ranges(List<Long> bounds) {
        for (int i = 0; i < bounds.size(); i += 2) {
            ranges.add(new Range(bounds.get(i), bounds.get(i + 1)));
        }
    }

    List<Range> toList() {
        return ranges;
    }

    /** Returns true if any of these numbers was asked for. */
    boolean remove(long first, long last) {
        if (first > last || ranges.stream().noneMatch(range -> range.first() <= last && range.last() >= first)) {
            return false;
        }
        List<Range> rest = new ArrayList<>();
        for (Range range : ranges) {
            if (range.first() < first) {
                rest.add(new Range(range.first(), Math.min(range.last(), first - 1)));
            }
            if (range.last() > last) {
                rest.add(new Range(Math.max(range.first(), last + 1), range.last()));
            }
        }
        ranges = rest;
        return true;
    }
}
