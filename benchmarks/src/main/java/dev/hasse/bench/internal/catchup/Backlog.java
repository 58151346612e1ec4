package dev.hasse.bench.internal.catchup;

import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.bench.internal.load.Host;
import dev.hasse.bench.internal.load.Hosts;
import dev.hasse.bench.internal.load.Wait;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import dev.hasse.spi.ForwardingReceiver;
import dev.hasse.spi.Receiver;
import dev.hasse.spi.Transport;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** Two members talk while the third is cut off, and then the partition heals. An instance is one member's part. */
final class Backlog {
    private static final int SENDERS = 2;

    private final Counting counting = new Counting();
    private volatile Set<String> unheard = Set.of();

    static CatchUp.Timing run(Hosts<Replica> hosts, int messages) throws Exception {
        Host<Replica> latecomer = hosts.get(SENDERS);
        String first = hosts.get(0).ask(replica -> join(replica));
        String second = hosts.get(1).ask(replica -> join(replica, first));
        String far = latecomer.ask(replica -> join(replica, first));
        hosts.tellAll(replica ->
                Wait.until("a full view", () -> replica.group().view().members().size() == 3));
        hosts.tellAll(
                replica -> replica.backlog.unheard = replica.index < SENDERS ? Set.of(far) : Set.of(first, second));
        hosts.tellAll(replica -> {
            if (replica.index < SENDERS) talk(replica, messages);
        });
        if (latecomer.ask(replica -> replica.backlog.counting.total.get()) != 0) {
            throw new IllegalStateException("The partition leaked");
        }
        long healedNanos = System.nanoTime();
        hosts.tellAll(replica -> replica.backlog.unheard = Set.of());
        return latecomer.ask(replica -> {
            Counting counting = replica.backlog.counting;
            Wait.until("the backlog to be delivered", () -> counting.total.get() == messages);
            long endNanos = System.nanoTime();
            return new CatchUp.Timing(endNanos - healedNanos, endNanos - counting.firstNanos);
        });
    }

    private static void talk(Replica replica, int messages) {
        ByteBuffer payload = ByteBuffer.allocate(100).putInt(0, replica.index);
        for (int i = 0; i < messages / SENDERS; i++)
            replica.group().multicast(payload.putInt(4, i).array());
        Wait.until("the backlog to be sent", () -> replica.backlog.counting.total.get() == messages);
    }

    private static String join(Replica replica, String... seeds) {
        Backlog backlog = new Backlog();
        replica.backlog = backlog;
        Transport netty = NettyTransport.builder().listen("127.0.0.1:0").build();
        CausalGroup.Builder builder = CausalGroup.builder("backlog")
                .transport((groupName, receiver) -> netty.open(groupName, backlog.new Gate(receiver)))
                .seeds(seeds)
                // Senders wait this long for a member that has gone silent, and then retain all that it misses.
                .suspectAfter(Duration.ofSeconds(1))
                .retentionBudget(2L << 30);
        return replica.join(builder, backlog.counting);
    }

    private final class Gate extends ForwardingReceiver {

        Gate(Receiver receiver) {
            super(receiver);
        }

        @Override
        public void onFrame(String from, byte[] frame) {
            if (!unheard.contains(from)) super.onFrame(from, frame);
        }
    }

    private static final class Counting implements GroupListener {
        final AtomicInteger total = new AtomicInteger();
        final int[] nextBySender = new int[SENDERS];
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
