package dev.hasse.causal.internal.wire;

import dev.hasse.causal.internal.support.ProtocolConfig;

/**
 * How many bytes may be on their way over one link. It follows the queueing delay, as FAST TCP does: enough of a queue
 * to keep the link busy, and so little that a report which cannot overtake the data still arrives in good time.
 */
final class CongestionWindow {
    /** What each flow keeps queued beyond the target. Flows that share a link see one delay, and so get equal rates. */
    static final long SHARE_BYTES = 6 << 10;

    private static final long INITIAL_BYTES = 16 << 10;
    private static final long MOST_BYTES = 1L << 30;

    /** A shaper lets a burst through at full speed, so one quick round trip must not open the window all the way. */
    private static final int MOST_GROWTH = 4;

    /** Pacing is a little faster than the window allows, so that the window still decides. */
    private static final double PACING_GAIN = 1.25;

    private final long targetNanos;
    private final long periodNanos;
    private long bytes = INITIAL_BYTES;

    /** The most that has been in flight in the period that began then. */
    private long peakBytes;

    private long peakSinceNanos;

    CongestionWindow(ProtocolConfig config) {
        targetNanos = config.queueingTargetNanos();
        periodNanos = config.reportPeriodNanos();
    }

    long bytes() {
        return bytes;
    }

    /** A window that is not used shrinks, as in RFC 7661, since the link may have become narrower unnoticed. */
    void onUse(long nowNanos, long inFlight) {
        long elapsedNanos = nowNanos - peakSinceNanos;
        if (elapsedNanos >= periodNanos) {
            long used = Math.max(elapsedNanos < 2 * periodNanos ? peakBytes : 0, inFlight);
            bytes = Math.min(bytes, Math.max(INITIAL_BYTES, MOST_GROWTH * used));
            peakBytes = 0;
            peakSinceNanos = nowNanos;
        }
        peakBytes = Math.max(peakBytes, inFlight);
    }

    /**
     * Returns how long to wait after sending so many bytes. Answers that queue behind data in the other direction come in
     * bursts, and to send in such bursts would leave the link idle between them.
     */
    long pacingNanos(long sentBytes, LinkDelay delay) {
        return delay.excessNanos() < targetNanos / 2
                ? 0
                : Math.min((long) (delay.roundTripNanos() / PACING_GAIN * sentBytes / bytes), 2 * targetNanos);
    }

    /**
     * Takes the timing of one mark.
     *
     * @param inFlight the bytes that were on their way when it was sent, and so crossed during its round trip, but no
     *     more than the window then was
     */
    void onSample(long inFlight, long roundTripNanos, long queueingNanos) {
        long fitting = (long) ((double) inFlight * (roundTripNanos - queueingNanos + targetNanos) / roundTripNanos);
        if (queueingNanos <= targetNanos) {
            bytes = Math.max(bytes, Math.min(Math.min(fitting + SHARE_BYTES, MOST_GROWTH * inFlight), MOST_BYTES));
        } else {
            bytes = (bytes + fitting + SHARE_BYTES) / 2;
        }
    }
}
