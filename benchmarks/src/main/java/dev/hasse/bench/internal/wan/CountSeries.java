package dev.hasse.bench.internal.wan;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * A growing count over time. On a narrow link one batch takes seconds and is then delivered at once, so between two
 * changes the count is interpolated. After the last change it stays level.
 */
final class CountSeries {
    private final NavigableMap<Long, Long> changes = new TreeMap<>(Map.of(0L, 0L));

    void sample(long elapsedNanos, long count) {
        if (count != changes.lastEntry().getValue()) changes.put(elapsedNanos, count);
    }

    boolean changedAfter(long elapsedNanos) {
        return changes.lastKey() > elapsedNanos;
    }

    double growth(long fromNanos, long toNanos) {
        return at(toNanos) - at(fromNanos);
    }

    private double at(long elapsedNanos) {
        Map.Entry<Long, Long> before = changes.floorEntry(elapsedNanos);
        Map.Entry<Long, Long> after = changes.higherEntry(elapsedNanos);
        if (after == null) return before.getValue();
        double share = (double) (elapsedNanos - before.getKey()) / (after.getKey() - before.getKey());
        return before.getValue() + share * (after.getValue() - before.getValue());
    }
}
