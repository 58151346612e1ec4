package dev.hasse.bench.internal.wan;

import java.util.concurrent.atomic.AtomicLong;

/** The queue through which all that one member sends must pass, first in, first out, whichever connection it is on. */
final class Uplink {
    /** The queue is full when it takes this long to drain. */
    static final long QUEUE_NANOS = 50_000_000;

    private final Network network;
    private final AtomicLong carriedBytes = new AtomicLong();
    private long idleAtNanos;

    Uplink(Network network, long nowNanos) {
        this.network = network;
        this.idleAtNanos = nowNanos;
    }

    /** Returns when the last of these bytes will have left. An idle link saves up no credit. */
    long enqueue(long nowNanos, int bytes) {
        if (nowNanos - idleAtNanos > 0) idleAtNanos = nowNanos;
        idleAtNanos += network.transmitNanos(bytes);
        return idleAtNanos;
    }

    void onArrived(int bytes) {
        carriedBytes.addAndGet(bytes);
    }

    /** What has reached the far end. Any thread may ask. */
    long carriedBytes() {
        return carriedBytes.get();
    }
}
