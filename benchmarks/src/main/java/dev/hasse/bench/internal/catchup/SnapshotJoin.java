package dev.hasse.bench.internal.catchup;

import dev.hasse.Group;
import dev.hasse.StateTransfer;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;

/** A newcomer joins a member whose state is a run of numbered blocks, and checks every byte. */
final class SnapshotJoin implements StateTransfer {
    private static final int BLOCK_BYTES = 50_000;

    private final int blocks;
    private volatile long snapshotNanos;
    private volatile long restoredNanos;
    private volatile boolean restored;

    private SnapshotJoin(int blocks) {
        this.blocks = blocks;
    }

    static CatchUp.Timing run(int megabytes) {
        SnapshotJoin state = new SnapshotJoin(megabytes * (1_000_000 / BLOCK_BYTES));
        try (Group alice = state.member("alice")) {
            alice.join(message -> {});
            try (Group bob = state.member("bob", alice.status().address())) {
                long startNanos = System.nanoTime();
                bob.join(message -> {});
                if (!state.restored) throw new IllegalStateException("The newcomer got no snapshot");
                return new CatchUp.Timing(System.nanoTime() - startNanos, state.restoredNanos - state.snapshotNanos);
            }
        }
    }

    private Group member(String name, String... seeds) {
        return CausalGroup.builder("snapshot")
                .memberName(name)
                .transport(NettyTransport.builder().listen("127.0.0.1:0").build())
                .seeds(seeds)
                .stateTransfer(this)
                .build();
    }

    private static byte[] noise() {
        byte[] block = new byte[BLOCK_BYTES];
        new Random(1).nextBytes(block);
        return block;
    }

    @Override
    public Snapshot snapshot() {
        snapshotNanos = System.nanoTime();
        return out -> {
            ByteBuffer block = ByteBuffer.wrap(noise());
            for (int i = 0; i < blocks; i++) out.write(block.putInt(0, i).array());
        };
    }

    @Override
    public void restore(InputStream in) throws IOException {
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
        restoredNanos = System.nanoTime();
        restored = true;
    }
}
