package dev.hasse.causal.internal.model;

import dev.hasse.time.MemberId;
import java.util.Arrays;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** This member's events that are stamped, and will be encoded as one batch. */
public final class Draft {
    public final long first;
    public final @Nullable Set<MemberId> destinations;
    public final @Nullable Change change;
    private byte[][] payloads;
    private Stamp[] stamps;
    private int count;
    private int payloadBytes;
    private long charge;

    public Draft(long first, @Nullable Set<MemberId> destinations, @Nullable Change change, int expectedCount) {
        this.first = first;
        this.destinations = destinations;
        this.change = change;
        this.payloads = new byte[expectedCount][];
        this.stamps = new Stamp[expectedCount];
    }

    public boolean takes(int length, @Nullable Set<MemberId> messageDestinations) {
        return change == null
                && count < Limits.BATCH_EVENTS
                && (long) payloadBytes + length <= Limits.BATCH_BYTES
                && Objects.equals(destinations, messageDestinations);
    }

    public void add(byte[] payload, Stamp stamp, long eventCharge) {
        if (count == payloads.length) {
            payloads = Arrays.copyOf(payloads, 4 * count);
            stamps = Arrays.copyOf(stamps, 4 * count);
        }
        payloads[count] = payload;
        stamps[count++] = stamp;
        payloadBytes += payload.length;
        charge += eventCharge;
    }

    public int count() {
        return count;
    }

    public int payloadBytes() {
        return payloadBytes;
    }

    public long charge() {
        return charge;
    }

    public byte[] payload(int index) {
        return payloads[index];
    }

    public Stamp stamp(int index) {
        return stamps[index];
    }

    public Stamp[] copyStamps() {
        return Arrays.copyOf(stamps, count);
    }
}
