package dev.hasse.bench.internal.catchup;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.bench.internal.load.Wait;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import dev.hasse.spi.Receiver;
import dev.hasse.spi.Transport;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Two members talk while the third is cut off, and then the partition heals. */
final class Backlog {
    private volatile @Nullable String isolated;

    private Backlog() {}

    static CatchUp.Timing run(int messages) {
        return new Backlog().measure(messages);
    }

    private CatchUp.Timing measure(int messages) {
        Counting atAlice = new Counting();
        Counting atCarol = new Counting();
        try (Group alice = join("alice", atAlice);
                Group bob = join("bob", new Counting(), alice.status().address());
                Group carol = join("carol", atCarol, alice.status().address())) {
            Wait.until("a full view", () -> bob.view().members().size() == 3);
            isolated = carol.status().address();
            ByteBuffer payload = ByteBuffer.allocate(100);
            for (int i = 0; i < messages / 2; i++) {
                alice.multicast(payload.putInt(0, 0).putInt(4, i).array());
                bob.multicast(payload.putInt(0, 1).array());
            }
            Wait.until("the backlog to be sent", () -> atAlice.total.get() == messages);
            if (atCarol.total.get() != 0) throw new IllegalStateException("The partition leaked");
            long healedNanos = System.nanoTime();
            isolated = null;
            Wait.until("the backlog to be delivered", () -> atCarol.total.get() == messages);
            long endNanos = System.nanoTime();
            return new CatchUp.Timing(endNanos - healedNanos, endNanos - atCarol.firstNanos);
        }
    }

    private Group join(String name, GroupListener listener, String... seeds) {
        Transport netty = NettyTransport.builder().listen("127.0.0.1:0").build();
        Group group = CausalGroup.builder("backlog")
                .memberName(name)
                .transport((groupName, receiver) -> netty.open(groupName, new Gate(receiver, name.equals("carol"))))
                .seeds(seeds)
                // Senders wait this long for a member that has gone silent, and then retain all that it misses.
                .suspectAfter(Duration.ofSeconds(1))
                .retentionBudget(2L << 30)
                .build();
        group.join(listener);
        return group;
    }

    private final class Gate implements Receiver {
        private final Receiver receiver;
        private final boolean onTheFarSide;

        Gate(Receiver receiver, boolean onTheFarSide) {
            this.receiver = receiver;
            this.onTheFarSide = onTheFarSide;
        }

        @Override
        public void onFrame(String from, byte[] frame) {
            String address = isolated;
            if (address == null || (!onTheFarSide && !from.equals(address))) receiver.onFrame(from, frame);
        }

        @Override
        public int wireVersion() {
            return receiver.wireVersion();
        }

        @Override
        public void onWritable(String address) {
            receiver.onWritable(address);
        }

        @Override
        public void onSeedReached(String seed, String address) {
            receiver.onSeedReached(seed, address);
        }

        @Override
        public void onSeedFailed(String seed, String reason) {
            receiver.onSeedFailed(seed, reason);
        }
    }

    private static final class Counting implements GroupListener {
        final AtomicInteger total = new AtomicInteger();
        final int[] nextBySender = new int[2];
        volatile long firstNanos;

        @Override
        public void onMessage(Message message) {
            if (total.get() == 0) firstNanos = System.nanoTime();
            ByteBuffer payload = message.payloadBuffer();
            int sender = payload.getInt();
            if (payload.getInt() != nextBySender[sender]++) {
                throw new IllegalStateException(message.event() + " is out of order");
            }
            total.setRelease(total.get() + 1);
        }
    }
}
