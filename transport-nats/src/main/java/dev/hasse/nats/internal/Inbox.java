package dev.hasse.nats.internal;

import dev.hasse.spi.Lane;
import dev.hasse.spi.Loop;
import dev.hasse.spi.Receiver;
import io.nats.client.Connection;
import io.nats.client.Consumer;
import io.nats.client.Dispatcher;
import io.nats.client.Message;
import io.nats.client.Subscription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Brings one lane's frames from the client to the loop. When the loop is behind, they wait in the client, which drops
 * what exceeds its limit. Each lane has its own, so that a backlog of data neither delays nor displaces a report.
 */
final class Inbox {
    static final int CLIENT_DATA_BYTES = 32 << 20;
    static final int CLIENT_CONTROL_BYTES = 4 << 20;

    private static final int CLIENT_MESSAGES = 65_536;
    private static final int LOOP_BYTES = 1 << 20;
    private static final int OVERHEAD_BYTES = 256;

    private final Connection connection;
    private final Subjects subjects;
    private final Loop loop;
    private final Receiver receiver;
    private final Faults faults;
    private final Lane lane;
    private final List<Consumer> consumers = new ArrayList<>();
    private final List<Runnable> cleanups = new ArrayList<>();
    private final Semaphore roomBytes = new Semaphore(LOOP_BYTES);
    private final Semaphore probesHeard = new Semaphore(0);
    private volatile boolean closed;

    Inbox(Connection connection, Subjects subjects, Lane lane, Loop loop, Receiver receiver, Faults faults) {
        this.connection = connection;
        this.subjects = subjects;
        this.loop = loop;
        this.receiver = receiver;
        this.faults = faults;
        this.lane = lane;
    }

    void subscribe() {
        int limitBytes = lane == Lane.CONTROL ? CLIENT_CONTROL_BYTES : CLIENT_DATA_BYTES;
        List<String> wanted = List.of(
                subjects.subscription(Subjects.EVERYONE, lane), subjects.subscription(subjects.address(), lane));
        if (connection.getOptions().useDispatcherWithExecutor()) {
            // Such a dispatcher starts a task for each frame without waiting, so a backlog would turn into threads.
            wanted.forEach(subject -> subscribeWithThread(subject, limitBytes / wanted.size()));
            return;
        }
        Dispatcher dispatcher = connection.createDispatcher(this::take);
        consumers.add(dispatcher);
        cleanups.add(() -> connection.closeDispatcher(dispatcher));
        dispatcher.setPendingLimits(CLIENT_MESSAGES, limitBytes);
        wanted.forEach(dispatcher::subscribe);
    }

    /** Sends an empty message to this member's own address, and waits for it. The connection must echo. */
    boolean probe(Duration timeout) throws InterruptedException {
        probesHeard.drainPermits();
        connection.publish(probeSubject(), new byte[0]);
        return probesHeard.tryAcquire(timeout.toNanos(), TimeUnit.NANOSECONDS);
    }

    private String probeSubject() {
        return subjects.publishing(subjects.address(), lane);
    }

    long dropped() {
        return consumers.stream().mapToLong(Consumer::getDroppedCount).sum();
    }

    void close() {
        closed = true;
        roomBytes.release(LOOP_BYTES);
        for (Runnable cleanup : cleanups) {
            try {
                cleanup.run();
            } catch (IllegalStateException | IllegalArgumentException e) {
                LogText.LOG.debug("The connection was closed before its member: {}", e.getMessage());
            }
        }
    }

    private void subscribeWithThread(String subject, int limitBytes) {
        Subscription subscription = connection.subscribe(subject);
        Thread reader = new Thread(() -> read(subscription), "hasse-nats-in-" + subjects.label());
        consumers.add(subscription);
        cleanups.add(subscription::unsubscribe);
        cleanups.add(reader::interrupt);
        subscription.setPendingLimits(CLIENT_MESSAGES, limitBytes);
        reader.setDaemon(true);
        reader.start();
    }

    private void read(Subscription subscription) {
        try {
            while (!closed && subscription.isActive()) {
                // Zero means no timeout.
                Message message = subscription.nextMessage(Duration.ZERO);
                if (message != null) {
                    take(message);
                }
            }
        } catch (InterruptedException | IllegalStateException ended) {
            // The inbox or its connection has closed.
        }
    }

    private void take(Message message) throws InterruptedException {
        Subjects.Sender sender = subjects.senderOf(message.getSubject());
        // The application's connection may echo.
        if (closed || sender.address().equals(subjects.address())) {
            if (message.getData().length == 0 && message.getSubject().equals(probeSubject())) {
                probesHeard.release();
            }
            return;
        }
        byte[] frame = message.getData();
        String objection = frame.length > NatsEndpoint.FRAME_BYTES
                ? "it sent more than the limit of " + NatsEndpoint.FRAME_BYTES + " bytes in one frame"
                : sender.objection();
        if (objection != null) {
            faults.start("from " + sender.address(), "ignores " + sender.address() + ": " + objection);
            return;
        }
        int cost = frame.length + OVERHEAD_BYTES;
        roomBytes.acquire(cost);
        loop.execute(() -> {
            roomBytes.release(cost);
            receiver.onFrame(sender.address(), frame);
        });
    }
}
