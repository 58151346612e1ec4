package dev.hasse.soak.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.Group;
import dev.hasse.HasseException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.LockSupport;

/**
 * A process that holds a {@link Ledger}, through the public API alone. It takes "rate N" (messages a second), "status"
 * and "memory" on standard input, and closes at its end.
 */
final class LedgerMember {
    private static final int BURSTS_PER_SECOND = 20;
    private static final int MAX_BURST = 500;

    private final Ledger ledger = new Ledger(this::group, System.out::println);
    private final Group group;
    private final boolean durable;
    private volatile int rate;

    private LedgerMember(String[] args) {
        CausalGroup.Builder member = CausalGroup.builder("ledger")
                .memberName(args[0])
                .transport(NettyTransport.builder()
                        .listen(args[1])
                        .advertise(args[2])
                        .build())
                .seeds(args[3].split(",", -1))
                .suspectAfter(Duration.parse(args[4]))
                .evictAfter(Duration.parse(args[5]))
                .mayFound(Boolean.parseBoolean(args[6]))
                .stateTransfer(ledger);
        durable = args.length > 7;
        group = (durable ? member.dataDirectory(Path.of(args[7])) : member).build();
    }

    /** Takes NAME LISTEN ADVERTISE SEEDS SUSPECT_AFTER EVICT_AFTER MAY_FOUND [DATA]. */
    public static void main(String[] args) throws IOException {
        new LedgerMember(args).run();
    }

    private Group group() {
        return group;
    }

    private void run() throws IOException {
        var unused = group.whenClosed().exceptionally(failure -> {
            System.out.println("failed " + String.valueOf(failure).replace('\n', ' '));
            return null;
        });
        group.join(ledger);
        Thread sender = new Thread(this::sendSteadily, "ledger-sender");
        sender.setDaemon(true);
        sender.start();
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String command = in.readLine(); command != null; command = in.readLine()) {
            switch (command) {
                case "status" -> printStatus();
                case "memory" -> printMemory();
                default -> rate = Integer.parseInt(command.substring("rate ".length()));
            }
        }
        group.close();
    }

    private void sendSteadily() {
        int announcedRate = -1;
        while (!group.whenClosed().isDone()) {
            int current = rate;
            if (current != announcedRate) {
                System.out.println("rate " + current);
                announcedRate = current;
            }
            int burst = Math.min(current / BURSTS_PER_SECOND, MAX_BURST);
            if (burst > 0) {
                sendBurst(burst);
            }
            LockSupport.parkNanos(
                    Duration.ofSeconds(1).toNanos() * Math.max(burst, 1) / Math.max(current, BURSTS_PER_SECOND));
        }
    }

    private void sendBurst(int messages) {
        try {
            group.submit(() -> {
                        ledger.send(messages, durable);
                        return true;
                    })
                    .join();
        } catch (HasseException resettingOrClosed) {
            // Nothing was sent.
        } catch (CompletionException e) {
            if (!(e.getCause() instanceof HasseException)) {
                System.out.println("failed " + e.getCause());
            }
        }
    }

    private void printStatus() {
        Map<String, Long> counters = group.status().counters();
        System.out.println("status " + counters.get("pending_events") + " " + counters.get("log_events"));
    }

    private void printMemory() {
        System.gc();
        long heap = ManagementFactory.getMemoryPoolMXBeans().stream()
                .map(pool -> pool.getCollectionUsage())
                .mapToLong(afterCollection -> afterCollection == null ? 0 : afterCollection.getUsed())
                .sum();
        long direct = ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .mapToLong(BufferPoolMXBean::getMemoryUsed)
                .sum();
        System.out.println("memory " + heap + " " + direct + " "
                + ManagementFactory.getThreadMXBean().getThreadCount());
    }
}
