package dev.hasse.sim.internal.network;

import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.spi.Lane;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** One direction between two hosts. Each lane is FIFO, unless its {@link LinkFaults} reorder frames. */
final class Link {
    final LinkFaults faults = new LinkFaults();
    final Network.Host to;

    private final Network network;
    private final Network.Host from;
    private final ArrayDeque<Packet> held = new ArrayDeque<>(0);
    private final long[] lastArrivalNanos = new long[2];
    private @Nullable Bottleneck own;

    /** The queue that holds frames of this link, and how many. Later frames must go the same way. */
    private @Nullable Bottleneck inUse;

    private int queued;
    private long freeAtNanos;

    Link(Network network, Network.Host from, Network.Host to) {
        this.network = network;
        this.from = from;
        this.to = to;
    }

    static int index(Lane lane) {
        return lane == Lane.DATA ? 1 : 0;
    }

    void transmit(Packet packet) {
        if (faults.cut || (faults.dataCut && packet.lane == Lane.DATA) || network.random.chance(faults.loss)) {
            packet.finish();
        } else if (faults.held) {
            held.add(packet);
        } else if (inUse != null || faults.bytesPerSecond < LinkFaults.DEFAULT_BYTES_PER_SECOND) {
            inUse = inUse != null ? inUse : bottleneck();
            queued++;
            inUse.add(packet);
        } else {
            // At full speed a queue is too short to matter, and working out its end is quicker than simulating it.
            freeAtNanos = Math.max(network.scheduler.nowNanos(), freeAtNanos)
                    + packet.frame.length * 1_000_000_000L / faults.bytesPerSecond;
            depart(packet, freeAtNanos);
        }
    }

    void release() {
        while (!faults.held && !held.isEmpty()) {
            transmit(held.remove());
        }
    }

    void onPartSent(Packet packet) {
        if (!network.shape.broker()) {
            network.scheduler.after(faults.mostDelayNanos, packet::arriveInPart);
        }
    }

    void onSent(Packet packet) {
        inUse = --queued == 0 ? null : inUse;
        depart(packet, network.scheduler.nowNanos());
    }

    /** Lets the far end see that the endpoint at this end has gone, as a reset connection does. */
    void resetConnection() {
        if (!network.shape.broker() && !faults.blocks()) {
            network.scheduler.after(faults.mostDelayNanos, () -> {
                if (to.endpoint != null && from.endpoint == null) {
                    to.endpoint.notifyDisconnected(from.address);
                }
            });
        }
    }

    private Bottleneck bottleneck() {
        own = own != null ? own : new Bottleneck(network);
        return switch (faults.sharing) {
            case NONE -> own;
            case BY_SENDER -> from.uplink;
            case BY_RECEIVER -> to.downlink;
        };
    }

    private void depart(Packet packet, long departureNanos) {
        SeededRandom random = network.random;
        int lane = index(packet.lane);
        long now = network.scheduler.nowNanos();
        packet.departureNanos = departureNanos;
        long arrival = departureNanos + random.between(faults.leastDelayNanos, faults.mostDelayNanos);
        if (random.chance(faults.reordering)) {
            arrival += random.between(0, faults.reorderNanos);
        } else {
            arrival = Math.max(arrival, lastArrivalNanos[lane]);
            lastArrivalNanos[lane] = arrival;
        }
        network.scheduler.after(arrival - now, packet::arrive);
        if (random.chance(faults.repeats)) {
            long later = random.between(0, faults.mostDelayNanos + faults.reorderNanos);
            network.scheduler.after(arrival - now + later, packet::arrive);
        }
        network.departed(packet);
    }
}
