package dev.hasse.sim.internal.network;

import dev.hasse.spi.Lane;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The queue in front of a narrow link, or of several that share their bandwidth. Both lanes feed one bounded FIFO, like
 * a socket's buffer. So a control frame overtakes the data that still waits in its lane, and none that is in the FIFO.
 */
final class Bottleneck {
    static final int FIFO_BYTES = 256 * 1024;

    /** A frame leaves in slices, so that its receiver sees bytes arrive and a new rate takes effect at once. */
    private static final int SLICE_BYTES = 4096;

    /** One repeat can be innocent: a member that restarts at an address asks for what was queued for the last one. */
    private static final int MOST_COPIES = 2;

    private record Copy(Connection connection, ByteBuffer frame) {}

    private final Network network;
    private final ArrayDeque<Packet> control = new ArrayDeque<>(0);
    private final ArrayDeque<Packet> data = new ArrayDeque<>(0);
    private final ArrayDeque<Packet> fifo = new ArrayDeque<>(0);
    private final Map<Copy, Integer> copies = new HashMap<>();
    private long fifoBytes;
    private int sentOfFirst;
    private @Nullable Object lastBroadcast;

    Bottleneck(Network network) {
        this.network = network;
    }

    void add(Packet packet) {
        if (packet.lane == Lane.DATA && copies.merge(copyOf(packet), 1, Integer::sum) > MOST_COPIES) {
            network.onWaste("%s queued a frame of %d bytes for %s while %d copies of it were still queued"
                    .formatted(
                            packet.connection.owner.address(),
                            packet.frame.length,
                            packet.connection.link.to.address,
                            MOST_COPIES));
        }
        if (packet.broadcast != null) {
            // A broadcast crosses its sender's link to a broker only once.
            packet.copiedByBroker = packet.broadcast.equals(lastBroadcast);
            lastBroadcast = packet.broadcast;
        }
        boolean idle = fifo.isEmpty();
        (packet.lane == Lane.DATA ? data : control).add(packet);
        if (idle) {
            sendSlice();
        }
    }

    private void sendSlice() {
        while (fifoBytes < FIFO_BYTES && !(control.isEmpty() && data.isEmpty())) {
            Packet next = (control.isEmpty() ? data : control).remove();
            fifo.add(next);
            fifoBytes += next.copiedByBroker ? 0 : next.frame.length;
        }
        Packet first = fifo.peek();
        if (first == null) {
            return;
        }
        boolean free = !first.connection.wasIntactAt(network.scheduler.nowNanos()) || first.copiedByBroker;
        int bytes = Math.min(free ? Integer.MAX_VALUE : SLICE_BYTES, first.frame.length - sentOfFirst);
        long nanos = free ? 0 : bytes * 1_000_000_000L / first.connection.link.faults.bytesPerSecond;
        network.scheduler.after(nanos, () -> onSent(first, bytes));
    }

    private void onSent(Packet first, int bytes) {
        sentOfFirst += bytes;
        if (sentOfFirst < first.frame.length) {
            first.connection.link.onPartSent(first);
        } else {
            fifo.remove();
            fifoBytes -= first.copiedByBroker ? 0 : first.frame.length;
            sentOfFirst = 0;
            if (first.lane == Lane.DATA) {
                copies.computeIfPresent(copyOf(first), (copy, count) -> count == 1 ? null : count - 1);
            }
            first.connection.link.onSent(first);
        }
        sendSlice();
    }

    private static Copy copyOf(Packet packet) {
        return new Copy(packet.connection, ByteBuffer.wrap(packet.frame));
    }
}
