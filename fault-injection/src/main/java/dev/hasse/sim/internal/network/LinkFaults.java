package dev.hasse.sim.internal.network;

/** The faults of one direction of one link. They apply to frames as they are flushed. */
public final class LinkFaults {
    static final long DEFAULT_MIN_DELAY_NANOS = 200_000;
    static final long DEFAULT_MAX_DELAY_NANOS = 600_000;
    public static final long DEFAULT_BYTES_PER_SECOND = 125_000_000;

    /** Which links share one queue, and with it their bandwidth. */
    public enum Sharing {
        NONE,
        BY_SENDER,
        BY_RECEIVER
    }

    /** Frames are dropped. */
    public boolean cut;

    /** Frames of the data lane are dropped, and reports still pass. */
    public boolean dataCut;

    /** Frames wait, as in a connection whose packets are lost, and arrive once this ends. */
    public boolean held;

    public double loss;
    public double repeats;

    /** The chance that a frame is late by up to {@link #reorderNanos}, while later ones pass it. */
    public double reordering;

    public long reorderNanos;
    public long leastDelayNanos = DEFAULT_MIN_DELAY_NANOS;
    public long mostDelayNanos = DEFAULT_MAX_DELAY_NANOS;
    public long bytesPerSecond = DEFAULT_BYTES_PER_SECOND;
    public Sharing sharing = Sharing.NONE;

    void copy(LinkFaults other) {
        cut = other.cut;
        dataCut = other.dataCut;
        held = other.held;
        loss = other.loss;
        repeats = other.repeats;
        reordering = other.reordering;
        reorderNanos = other.reorderNanos;
        leastDelayNanos = other.leastDelayNanos;
        mostDelayNanos = other.mostDelayNanos;
        bytesPerSecond = other.bytesPerSecond;
        sharing = other.sharing;
    }

    boolean blocks() {
        return cut || held;
    }

    boolean drops() {
        return cut || dataCut || held || loss > 0;
    }
}
