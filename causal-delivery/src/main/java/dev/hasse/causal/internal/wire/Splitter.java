package dev.hasse.causal.internal.wire;

import com.google.protobuf.UnsafeByteOperations;
import dev.hasse.causal.internal.model.Counter;
import dev.hasse.causal.internal.model.Counters;
import dev.hasse.causal.internal.model.Output;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Lane;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/** Passes frames to an endpoint, in fragments if they are too large for it. */
public final class Splitter implements Output {
    private static final int FRAGMENT_OVERHEAD = 32;
    private static final int LARGEST_FRAME = 1 << 20;

    private final Endpoint endpoint;
    private final Counters counters;
    private final int maxFrameSize;

    /** The rest of at most one frame for each address, whose lane filled up part of the way through. */
    private final Map<String, ArrayDeque<byte[]>> unsent = new HashMap<>();

    private boolean dirty;

    public Splitter(Endpoint endpoint, Counters counters) {
        this.endpoint = endpoint;
        this.counters = counters;
        this.maxFrameSize = Math.min(endpoint.maxFrameSize(), LARGEST_FRAME);
    }

    @Override
    public int maxFrameSize() {
        return maxFrameSize;
    }

    @Override
    public boolean hasRoom(String address) {
        return resume(address);
    }

    @Override
    public boolean send(String address, byte[] frame, Lane lane) {
        if (lane == Lane.DATA && !resume(address)) {
            return false;
        }
        if (frame.length <= maxFrameSize) {
            return sendOne(address, frame, lane);
        }
        ArrayDeque<byte[]> fragments = new ArrayDeque<>(split(frame));
        if (lane == Lane.CONTROL) {
            fragments.forEach(fragment -> sendOne(address, fragment, lane));
        } else {
            unsent.put(address, fragments);
            resume(address);
        }
        return true;
    }

    @Override
    public List<String> broadcast(List<String> addresses, byte[] frame, Lane lane) {
        List<String> full = new ArrayList<>(0);
        List<String> open = addresses;
        if (lane == Lane.DATA && !unsent.isEmpty()) {
            open = new ArrayList<>();
            for (String address : addresses) {
                (resume(address) ? open : full).add(address);
            }
        }
        if (frame.length <= maxFrameSize) {
            full.addAll(broadcastOne(open, frame, lane));
            return full;
        }
        List<byte[]> fragments = split(frame);
        open = new ArrayList<>(open);
        for (int i = 0; i < fragments.size(); i++) {
            for (String address : broadcastOne(open, fragments.get(i), lane)) {
                open.remove(address);
                if (i == 0 || lane == Lane.CONTROL) {
                    full.add(address);
                } else {
                    unsent.put(address, new ArrayDeque<>(fragments.subList(i, fragments.size())));
                }
            }
        }
        return full;
    }

    @Override
    public void discover(List<String> seeds, byte[] frame) {
        endpoint.discover(seeds, frame);
    }

    @Override
    public void disconnect(String address) {
        unsent.remove(address);
        endpoint.disconnect(address);
    }

    /** Sends what is left over for an address, and tells whether that was all. */
    public boolean resume(String address) {
        ArrayDeque<byte[]> fragments = unsent.get(address);
        if (fragments == null) {
            return true;
        }
        while (!fragments.isEmpty() && sendOne(address, fragments.getFirst(), Lane.DATA)) {
            fragments.removeFirst();
        }
        if (fragments.isEmpty()) {
            unsent.remove(address);
        }
        return fragments.isEmpty();
    }

    @Override
    public void forget(String address) {
        unsent.remove(address);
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

    private boolean sendOne(String address, byte[] frame, Lane lane) {
        boolean sent = endpoint.send(address, frame, lane);
        count(sent ? 1 : 0, frame);
        return sent;
    }

    private List<String> broadcastOne(List<String> addresses, byte[] frame, Lane lane) {
        if (addresses.isEmpty()) {
            return List.of();
        }
        List<String> full = endpoint.broadcast(addresses, frame, lane);
        count(addresses.size() - full.size(), frame);
        return full;
    }

    private void count(long copies, byte[] frame) {
        dirty = true;
        counters.add(Counter.SENT_FRAMES, copies);
        counters.add(Counter.SENT_FRAME_BYTES, copies * frame.length);
    }

    private List<byte[]> split(byte[] frame) {
        counters.increment(Counter.FRAGMENTED_FRAMES);
        int checksum = checksum(frame);
        int step = maxFrameSize - FRAGMENT_OVERHEAD;
        List<byte[]> fragments = new ArrayList<>();
        for (int offset = 0; offset < frame.length; offset += step) {
            fragments.add(Codec.encode(Wire.Frame.newBuilder()
                    .setFragment(Wire.Fragment.newBuilder()
                            .setChecksum(checksum)
                            .setLength(frame.length)
                            .setOffset(offset)
                            .setData(UnsafeByteOperations.unsafeWrap(
                                    frame, offset, Math.min(step, frame.length - offset))))
                    .build()));
        }
        return fragments;
    }

    static int checksum(byte[] frame) {
        CRC32C crc = new CRC32C();
        crc.update(frame);
        return (int) crc.getValue();
    }
}
