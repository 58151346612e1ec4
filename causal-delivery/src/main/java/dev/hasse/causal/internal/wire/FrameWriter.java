package dev.hasse.causal.internal.wire;

import dev.hasse.causal.internal.support.Counter;
import dev.hasse.causal.internal.support.Counters;
import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Lane;
import java.util.ArrayList;
import java.util.List;

/** Passes frames to an endpoint, counts them, and remembers to flush. */
public final class FrameWriter {
    private static final int LARGEST_FRAME = 1 << 20;

    private final Endpoint endpoint;
    private final Counters counters;
    private final int maxFrameSize;
    private boolean dirty;

    public FrameWriter(Endpoint endpoint, Counters counters) {
        this.endpoint = endpoint;
        this.counters = counters;
        this.maxFrameSize = Math.min(endpoint.maxFrameSize(), LARGEST_FRAME);
    }

    /** Returns the size above which a frame must travel in fragments. */
    public int maxFrameSize() {
        return maxFrameSize;
    }

    public boolean needsFlush() {
        return dirty;
    }

    public void flush() {
        if (dirty) {
            dirty = false;
            endpoint.flush();
        }
    }

    /** Tells whether a frame for several addresses is written once and reaches every endpoint, as through a broker. */
    boolean broadcastsToEveryone() {
        return endpoint.discoversEveryone();
    }

    /** Returns the addresses whose lane was full. */
    List<String> broadcast(List<String> addresses, byte[] frame, Lane lane) {
        if (addresses.isEmpty()) {
            return List.of();
        }
        List<String> full = addresses.size() > 1
                ? endpoint.broadcast(addresses, frame, lane)
                : endpoint.send(addresses.get(0), frame, lane) ? List.of() : addresses;
        long copies = (long) addresses.size() - full.size();
        dirty = true;
        counters.add(Counter.SENT_FRAMES, copies);
        counters.add(Counter.SENT_FRAME_BYTES, copies * frame.length);
        return full;
    }

    /** Sends a control frame of any size. What finds its lane full is lost. */
    void sendControl(List<String> addresses, byte[] frame) {
        if (frame.length <= maxFrameSize) {
            broadcast(addresses, frame, Lane.CONTROL);
            return;
        }
        List<String> open = new ArrayList<>(addresses);
        for (Remainder rest = split(frame); rest.length() > 0 && !open.isEmpty(); ) {
            int bytes = Math.min(rest.length(), maxFrameSize - Remainder.OVERHEAD_BYTES);
            open.removeAll(List.copyOf(broadcast(open, rest.fragment(bytes), Lane.CONTROL)));
            rest = rest.skip(bytes);
        }
    }

    Remainder split(byte[] frame) {
        counters.increment(Counter.FRAGMENTED_FRAMES);
        return Remainder.of(frame);
    }

    void discover(List<String> seeds, byte[] frame) {
        endpoint.discover(seeds, frame);
    }

    void disconnect(String address) {
        endpoint.disconnect(address);
    }
}
