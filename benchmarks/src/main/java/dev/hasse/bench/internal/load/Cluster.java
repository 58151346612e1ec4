package dev.hasse.bench.internal.load;

import dev.hasse.bench.internal.peer.Certificates;
import dev.hasse.bench.internal.peer.Contender;
import dev.hasse.bench.internal.peer.Seat;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.HdrHistogram.Histogram;

/** The members of one group. Every load returns only once all members have delivered all of it, verified. */
public final class Cluster implements Closeable {
    public static final int MIN_PAYLOAD_BYTES = Payload.MIN_BYTES;

    private final Contender contender;
    private final boolean separateProcesses;
    private final Scratch scratch;
    private final List<Host> hosts = new ArrayList<>();
    private final ExecutorService senders = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "bench-sender");
        thread.setDaemon(true);
        return thread;
    });
    private long sent;

    /** Prepares the members, who have neither joined nor loaded their system's classes. */
    public Cluster(Contender contender, int members, boolean separateProcesses) throws Exception {
        this.contender = contender;
        this.separateProcesses = separateProcesses;
        this.scratch = Scratch.create();
        if (contender == Contender.HASSE_TLS) Certificates.create(scratch.path());
        List<Integer> ports = Seat.freePorts(members);
        for (int index = 0; index < members; index++) {
            Seat seat = new Seat(index, ports, scratch.path().toString());
            hosts.add(
                    separateProcesses
                            ? new ChildProcess(contender, seat)
                            : new Host.Local(new Player(contender, seat)));
        }
        askAll(Player::sent);
    }

    public Contender contender() {
        return contender;
    }

    /** Returns once every member's view is full. */
    public void joinInTurn() throws Exception {
        for (Host host : hosts) host.ask(answering(Player::join));
        tellAll(Player::awaitEveryone);
    }

    public void joinAtOnce() throws Exception {
        tellAll(Player::join);
        tellAll(Player::awaitEveryone);
    }

    /** All members send as fast as they may. Returns the number of multicasts. */
    public long flood(Duration duration, int payloadBytes) throws Exception {
        return load(player -> player.flood(duration.toNanos(), payloadBytes));
    }

    /** The members share a fixed rate. Returns the latencies at members other than the sender, in nanoseconds. */
    public Histogram pace(Duration duration, int multicastsPerSecond, int payloadBytes) throws Exception {
        long intervalNanos = 1_000_000_000L * hosts.size() / multicastsPerSecond;
        load(player -> player.pace(duration.toNanos(), intervalNanos, payloadBytes));
        return takeLatencies();
    }

    /** Returns the times of round trips between two of the members, in nanoseconds. */
    public Histogram ping(Duration duration) throws Exception {
        load(player -> player.ping(duration.toNanos()));
        return takeLatencies();
    }

    private long load(Task task) throws Exception {
        tellAll(task);
        List<Long> sentByMember = askAll(Player::sent);
        tellAll(player -> player.awaitDelivery(sentByMember));
        long before = sent;
        sent = sum(sentByMember);
        return sent - before;
    }

    private Histogram takeLatencies() throws Exception {
        Histogram all = new Histogram(3);
        askAll(Player::takeLatencies).forEach(all::add);
        return all;
    }

    public long wireBytes() throws Exception {
        return sum(askAll(Player::wireBytes));
    }

    public Usage usage() throws Exception {
        if (!separateProcesses) return Usage.ofThisProcess();
        return askAll(player -> Usage.ofThisProcess()).stream()
                .reduce(Usage::plus)
                .orElseThrow();
    }

    private static long sum(List<Long> values) {
        return values.stream().mapToLong(Long::longValue).sum();
    }

    private interface Task extends Serializable {
        void carryOut(Player player) throws Exception;
    }

    private static Host.Order<Boolean> answering(Task task) {
        return player -> {
            task.carryOut(player);
            return true;
        };
    }

    private void tellAll(Task task) throws Exception {
        askAll(answering(task));
    }

    private <T> List<T> askAll(Host.Order<T> order) throws Exception {
        List<Future<T>> futures = new ArrayList<>();
        for (Host host : hosts) futures.add(senders.submit(() -> host.ask(order)));
        List<T> answers = new ArrayList<>();
        for (Future<T> future : futures) answers.add(future.get());
        return answers;
    }

    @Override
    public void close() throws IOException {
        try (scratch) {
            // The founder last, which spares JGroups a change of coordinator for each member.
            for (int i = hosts.size() - 1; i >= 0; i--) hosts.get(i).close();
        } finally {
            senders.shutdownNow();
        }
    }
}
