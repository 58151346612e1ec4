package dev.hasse.nats.internal;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/** Logs a fault once when it starts and once when it ends, within an allowance of lines. It is thread-safe. */
final class Faults {
    static final int LINES_PER_MINUTE = 12;

    private static final long MINUTE_NANOS = Duration.ofMinutes(1).toNanos();

    private final String label;
    private final LongSupplier nanoTime;
    private final Map<String, Long> lastSeenNanos = new HashMap<>();
    private final Map<String, String> restated = new HashMap<>();
    private long minuteStartNanos;
    private int lines;

    Faults(String label, LongSupplier nanoTime) {
        this.label = label;
        this.nanoTime = nanoTime;
        this.minuteStartNanos = nanoTime.getAsLong();
    }

    /** A fault of one kind that has not recurred for ten minutes is news again. */
    synchronized void start(String kind, String message) {
        long nowNanos = nanoTime.getAsLong();
        if (nowNanos - minuteStartNanos >= MINUTE_NANOS) {
            minuteStartNanos = nowNanos;
            lines = 0;
            lastSeenNanos.values().removeIf(seenNanos -> nowNanos - seenNanos >= 10 * MINUTE_NANOS);
        }
        if (lastSeenNanos.replace(kind, nowNanos) == null && lines < LINES_PER_MINUTE) {
            lines++;
            lastSeenNanos.put(kind, nowNanos);
            LogText.LOG.warn("{} {}", label, message);
        }
    }

    /** Like {@link #start}, but a fault that has started is logged again if its message has changed. */
    synchronized void restate(String kind, String message) {
        if (!message.equals(restated.put(kind, message))) {
            lastSeenNanos.remove(kind);
        }
        start(kind, message);
    }

    synchronized void end(String kind, String message) {
        restated.remove(kind);
        if (lastSeenNanos.remove(kind) != null) {
            LogText.LOG.info("{} {}", label, message);
        }
    }
}
