package dev.hasse.causal.internal.protocol.roster;

import java.util.ArrayList;
import java.util.List;

/** When events were ordered here, in spans of time. It errs towards earlier times, by about a span. */
final class OrderingHistory {
    private static final int MOST_SPANS = 256;

    /** How far the member's own stream, and the sum of all streams, had got at the end of a span. */
    private static final class Span {
        long startNanos;
        long own;
        long total;
    }

    private final long spanNanos;
    private final List<Span> spans = new ArrayList<>();

    OrderingHistory(long spanNanos) {
        this.spanNanos = spanNanos;
    }

    boolean isEmpty() {
        return spans.isEmpty();
    }

    void add(long nowNanos, long own, long total) {
        if (spans.isEmpty() || nowNanos - spans.get(spans.size() - 1).startNanos >= spanNanos) {
            if (spans.size() == MOST_SPANS) {
                mergeOlderHalf();
            }
            Span span = new Span();
            span.startNanos = nowNanos;
            spans.add(span);
        }
        Span last = spans.get(spans.size() - 1);
        last.own = own;
        last.total = total;
    }

    /** Returns the age of the oldest event beyond these positions, or 0 if there is none. */
    long ageNanos(long nowNanos, long own, long total) {
        int index = firstBeyond(own, total);
        return index == spans.size() ? 0 : nowNanos - spans.get(index).startNanos;
    }

    void dropThrough(long own, long total) {
        spans.subList(0, firstBeyond(own, total)).clear();
    }

    private int firstBeyond(long own, long total) {
        int low = 0;
        for (int high = spans.size(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (spans.get(middle).own > own || spans.get(middle).total > total) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private void mergeOlderHalf() {
        for (int i = 0; i < MOST_SPANS / 4; i++) {
            Span earlier = spans.remove(i);
            spans.get(i).startNanos = earlier.startNanos;
        }
    }
}
