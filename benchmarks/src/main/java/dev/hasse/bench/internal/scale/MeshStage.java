package dev.hasse.bench.internal.scale;

import dev.hasse.bench.internal.peer.HassePeer;
import dev.hasse.bench.internal.peer.Seat;
import dev.hasse.causal.CausalGroup;
import java.io.IOException;
import java.util.List;

/** The Netty transport. */
final class MeshStage extends RealStage {
    private final List<Integer> ports;

    MeshStage(int members) throws IOException {
        ports = Seat.freePorts(members);
    }

    @Override
    void connect(CausalGroup.Builder builder, int index) {
        builder.transport(HassePeer.listening(ports.get(index)).build()).seeds(HassePeer.seeds(ports));
    }

    @Override
    public long writtenBytes(Crowd crowd) {
        return HassePeer.wireBytes(crowd::sum);
    }
}
