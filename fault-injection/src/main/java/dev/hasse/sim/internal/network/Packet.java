package dev.hasse.sim.internal.network;

import dev.hasse.spi.Lane;
import org.jspecify.annotations.Nullable;

/** A frame in flight. It takes up room in its lane until it has been read or lost. */
final class Packet {
    final Connection connection;
    final byte[] frame;
    final Lane lane;

    /** The same object in all packets of one broadcast through a broker. */
    @Nullable
    Object broadcast;

    boolean copiedByBroker;

    long departureNanos = Long.MAX_VALUE;

    private boolean finished;

    Packet(Connection connection, byte[] frame, Lane lane) {
        this.connection = connection;
        this.frame = frame;
        this.lane = lane;
    }

    void arrive() {
        SimulatedEndpoint receiver = connection.link.to.endpoint;
        if (receiver == null
                || !connection.wasIntactAt(departureNanos)
                || !receiver.isInSameGroupAs(connection.owner)) {
            finish();
        } else {
            receiver.take(this);
        }
    }

    void arriveInPart() {
        SimulatedEndpoint receiver = connection.link.to.endpoint;
        if (receiver != null && receiver.isInSameGroupAs(connection.owner)) {
            receiver.notifyReceiving(connection.owner.address());
        }
    }

    void finish() {
        if (!finished) {
            finished = true;
            connection.free(lane, frame.length);
        }
    }
}
