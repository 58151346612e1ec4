package dev.hasse.bench.internal.wan;

import dev.hasse.bench.internal.load.Payload;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;

/**
 * One measurement on a fresh relay, so that it inherits no backlog. Messages are sent on a thread of their own, and the
 * trial ends by the clock whether or not they leave or arrive.
 */
final class Trial implements AutoCloseable {
    static final int PAYLOAD_BYTES = 1000;

    private static final int POLL_MILLIS = 5;
    private static final int BATCH_BYTES = 64 << 10;

    /** Shares of the sender's uplink: what was delivered as payload, and all that crossed it. */
    record Use(double useful, double busy) {}

    private final Network network;
    private final Feed feed;
    private final long graceNanos;
    private final Relay relay;
    private final Recorder latencies = new Recorder(3);
    private final List<Receiver> receivers;
    private FutureTask<Boolean> sending = new FutureTask<>(() -> true);

    /** Once a run is over, late messages are waited for during the grace, plus the time that one batch takes. */
    Trial(Network network, Feed feed, Duration grace) {
        this.network = network;
        this.feed = feed;
        this.graceNanos = grace.toNanos() + network.delayNanos() + network.multicastNanos(BATCH_BYTES);
        this.relay = new Relay(network);
        this.receivers = Stream.generate(() -> new Receiver(latencies))
                .limit(network.members() - 1)
                .toList();
    }

    /** Sends on a fixed schedule. Returns the times from due to delivered, or nothing if some message never was. */
    Optional<Histogram> pace(long intervalNanos, Duration length) throws Exception {
        long messages = Math.max(1, length.toNanos() / intervalNanos);
        long startNanos = start(messages, intervalNanos);
        while (!allHave(messages) && System.nanoTime() - startNanos < length.toNanos() + graceNanos) pause();
        return verify() && allHave(messages) ? Optional.of(latencies.getIntervalHistogram()) : Optional.empty();
    }

    /** Sends as fast as the feed allows. Returns nothing if a member was reset. */
    Optional<Use> flood(Duration warmUp, Duration length) throws Exception {
        long fromNanos = warmUp.toNanos();
        long toNanos = fromNanos + length.toNanos();
        List<CountSeries> delivered =
                receivers.stream().map(receiver -> new CountSeries()).toList();
        CountSeries carried = new CountSeries();
        long startNanos = start(Long.MAX_VALUE, 0);
        long elapsedNanos;
        do {
            pause();
            elapsedNanos = System.nanoTime() - startNanos;
            carried.sample(elapsedNanos, relay.carriedFrom(0));
            for (int i = 0; i < receivers.size(); i++) {
                delivered.get(i).sample(elapsedNanos, receivers.get(i).delivered());
            }
        } while (elapsedNanos < toNanos + graceNanos
                && !delivered.stream().allMatch(series -> series.changedAfter(toNanos)));
        if (!verify()) return Optional.empty();
        double capacityBytes = network.bytesPerSecond() * (length.toNanos() / 1e9);
        double messages = delivered.stream()
                .mapToDouble(series -> series.growth(fromNanos, toNanos))
                .sum();
        return Optional.of(
                new Use(messages * PAYLOAD_BYTES / capacityBytes, carried.growth(fromNanos, toNanos) / capacityBytes));
    }

    long suspicions() {
        return feed.suspicions();
    }

    private long start(long messages, long intervalNanos) throws Exception {
        feed.connect(relay, receivers);
        long startNanos = System.nanoTime();
        sending = new FutureTask<>(() -> send(messages, startNanos, intervalNanos));
        new Thread(sending, "wan-sender").start();
        return startNanos;
    }

    private boolean send(long messages, long startNanos, long intervalNanos) throws Exception {
        ByteBuffer payload = Payload.create(Payload.TIMED, 0, PAYLOAD_BYTES);
        for (long sent = 0; sent < messages; sent++) {
            long dueNanos = startNanos + sent * intervalNanos;
            do {
                if (Thread.interrupted()) throw new InterruptedException();
                LockSupport.parkNanos(dueNanos - System.nanoTime());
            } while (System.nanoTime() - dueNanos < 0);
            feed.send(Payload.numbered(payload.putLong(Payload.DUE_NANOS, dueNanos), sent + 1));
        }
        return true;
    }

    private static void pause() throws InterruptedException {
        Thread.sleep(POLL_MILLIS);
    }

    private boolean allHave(long messages) {
        return receivers.stream().allMatch(receiver -> receiver.delivered() == messages);
    }

    /** Throws if the outcome is wrong, and returns false if a reset makes it impossible to tell. */
    private boolean verify() throws InterruptedException, ExecutionException {
        long payloadBytes = receivers.stream().mapToLong(Receiver::delivered).sum() * PAYLOAD_BYTES;
        if (feed.wasReset()) return false;
        if (sending.isDone()) sending.get();
        receivers.forEach(Receiver::throwIfFailed);
        long relayedBytes = 0;
        for (int member = 0; member < network.members(); member++) relayedBytes += relay.carriedFrom(member);
        if (payloadBytes > relayedBytes) {
            throw new IllegalStateException(
                    payloadBytes + " B were delivered, but only " + relayedBytes + " B went through the relay");
        }
        return true;
    }

    @Override
    public void close() {
        sending.cancel(true);
        try (relay) {
            feed.close();
        }
    }
}
