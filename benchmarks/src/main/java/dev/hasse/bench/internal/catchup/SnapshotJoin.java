package dev.hasse.bench.internal.catchup;

import dev.hasse.StateTransfer;
import dev.hasse.bench.internal.load.Hosts;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;

/** A newcomer joins a member whose state is a run of numbered blocks, and checks every byte. */
final class SnapshotJoin implements StateTransfer {
    private static final int BLOCK_BYTES = 50_000;

    private final int blocks;
    private volatile long transferNanos = -1;

    private SnapshotJoin(int megabytes) {
        this.blocks = megabytes * (1_000_000 / BLOCK_BYTES);
    }

    static CatchUp.Timing run(Hosts<Replica> hosts, int megabytes) throws Exception {
        String sponsor = hosts.get(0).ask(replica -> new SnapshotJoin(megabytes).join(replica));
        return hosts.get(1).ask(replica -> {
            SnapshotJoin state = new SnapshotJoin(megabytes);
            long startNanos = System.nanoTime();
            state.join(replica, sponsor);
            if (state.transferNanos < 0) throw new IllegalStateException("The newcomer got no snapshot");
            return new CatchUp.Timing(System.nanoTime() - startNanos, state.transferNanos);
        });
    }

    private String join(Replica replica, String... seeds) {
        CausalGroup.Builder builder = CausalGroup.builder("snapshot")
                .transport(NettyTransport.builder().listen("127.0.0.1:0").build())
                .seeds(seeds)
                .stateTransfer(this);
        return replica.join(builder, message -> {});
    }

    private static byte[] noise() {
        byte[] block = new byte[BLOCK_BYTES];
        new Random(1).nextBytes(block);
        return block;
    }

    @Override
    public Snapshot snapshot() {
        long takenNanos = System.nanoTime();
        return out -> {
            new DataOutputStream(out).writeLong(takenNanos);
            ByteBuffer block = ByteBuffer.wrap(noise());
            for (int i = 0; i < blocks; i++) out.write(block.putInt(0, i).array());
        };
    }

    @Override
    public void restore(InputStream in) throws IOException {
        long takenNanos = new DataInputStream(in).readLong();
        ByteBuffer expected = ByteBuffer.wrap(noise());
        byte[] block = new byte[BLOCK_BYTES];
        for (int i = 0; i < blocks; i++) {
            int count = in.readNBytes(block, 0, BLOCK_BYTES);
            if (count < BLOCK_BYTES
                    || !Arrays.equals(block, expected.putInt(0, i).array())) {
                throw new IOException("Block " + i + " of the snapshot is wrong");
            }
        }
        if (in.read() >= 0) throw new IOException("The snapshot is too long");
        transferNanos = System.nanoTime() - takenNanos;
    }
}
