package dev.hasse.causal.internal.wire;

import dev.hasse.causal.internal.support.ProtocolConfig;

/** One link's round trip, and how much of it is spent in a queue on the way out. */
final class LinkDelay {
    private static final long NEVER = Long.MAX_VALUE;

    private final long targetNanos;
    private final long periodNanos;
    private final long observationNanos;
    private long leastRoundTripNanos = NEVER;

    /** The one-way delay of an empty link, plus the unknown difference between the two clocks. It may wrap. */
    private int baseMicros;

    private long roundTripNanos;
    private long excessNanos;
    private long queueingNanos;

    /** Since when the queueing delay has been above its target, and its lowest since then. */
    private long highSinceNanos = NEVER;

    private long lowestHighNanos;
    private double nanosPerByte;

    LinkDelay(ProtocolConfig config) {
        targetNanos = config.queueingTargetNanos();
        periodNanos = config.reportPeriodNanos();
        observationNanos = config.suspectAfterNanos();
    }

    /** Returns the smoothed round trip, or 0 before the first. */
    long roundTripNanos() {
        return roundTripNanos;
    }

    /** Returns the queueing delay of both directions together. */
    long excessNanos() {
        return excessNanos;
    }

    long queueingNanos() {
        return queueingNanos;
    }

    boolean isHigh() {
        return highSinceNanos != NEVER;
    }

    /**
     * The round trip alone would hold a queue in the other direction against this one. The one-way delay does not, and
     * the round trip bounds it in turn, which corrects for clocks that drift or jump.
     *
     * @param oneWayMicros a mark's arrival by the receiver's clock, less its departure by this one
     */
    void onSample(long nowNanos, long sampleNanos, int oneWayMicros) {
        roundTripNanos = roundTripNanos == 0 ? sampleNanos : roundTripNanos + (sampleNanos - roundTripNanos) / 4;
        // The answer that ends an outage is very late, and would otherwise slow the pacing for many round trips.
        roundTripNanos = Math.min(roundTripNanos, 2 * sampleNanos);
        leastRoundTripNanos = Math.min(leastRoundTripNanos, sampleNanos);
        excessNanos = Math.min(sampleNanos, roundTripNanos) - leastRoundTripNanos;
        int aboveBase = oneWayMicros - baseMicros;
        int micros = (int) Math.max(0, Math.min(aboveBase, (sampleNanos - leastRoundTripNanos) / 1000));
        baseMicros = oneWayMicros - micros;
        queueingNanos = micros * 1000L;
        if (queueingNanos <= targetNanos) {
            highSinceNanos = NEVER;
        } else if (isHigh()) {
            lowestHighNanos = Math.min(lowestHighNanos, queueingNanos);
        } else {
            highSinceNanos = nowNanos;
            lowestHighNanos = queueingNanos;
            nanosPerByte = 0;
        }
    }

    /**
     * Takes two marks that were sent together, whose spacing on arrival shows the link's rate. A lasting delay that would
     * be more bytes than the group's flows keep queued is a longer route, or traffic of others. It becomes the new base,
     * or this flow would give way to it for ever.
     */
    void onPair(long nowNanos, long bytesBetween, long spacingNanos, long groupBytes) {
        nanosPerByte = Math.max(nanosPerByte, (double) spacingNanos / bytesBetween);
        if (!isHigh() || nowNanos - highSinceNanos < observationNanos) {
            return;
        }
        if (lowestHighNanos - targetNanos > 2 * groupBytes * nanosPerByte) {
            long raiseNanos = Math.max(0, Math.min(lowestHighNanos, 2 * periodNanos - leastRoundTripNanos));
            leastRoundTripNanos += raiseNanos;
            baseMicros += (int) (raiseNanos / 1000);
        }
        highSinceNanos = NEVER;
    }
}
