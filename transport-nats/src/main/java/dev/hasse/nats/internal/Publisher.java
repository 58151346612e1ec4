package dev.hasse.nats.internal;

import dev.hasse.spi.Lane;
import io.nats.client.Connection;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Publishes on a thread of its own, because the client blocks when its queue is full. It keeps that queue short, so
 * that control frames overtake and the application's own publishes find room. It is thread-safe.
 */
final class Publisher {
    static final int DATA_LANE_BYTES = 4 << 20;
    static final int CONTROL_LANE_BYTES = 1 << 20;

    /** About what a queued frame costs beyond its bytes, so that tiny frames are bounded too. */
    private static final int OVERHEAD_BYTES = 128;

    private static final int CLIENT_BACKLOG_BYTES = 1 << 20;
    private static final int CLIENT_BACKLOG_MESSAGES = 1024;

    @SuppressWarnings("ArrayRecordComponent") // Frames are never compared, and a copy is what this avoids.
    private record Frame(String to, Lane lane, byte[] bytes) {
        int cost() {
            return bytes.length + OVERHEAD_BYTES;
        }
    }

    private final Supplier<Connection> connections;
    private final Subjects subjects;
    private final Faults faults;
    private final Consumer<List<String>> onWritable;
    private final Thread thread;
    private final ArrayDeque<Frame> control = new ArrayDeque<>();
    private final ArrayDeque<Frame> data = new ArrayDeque<>();
    private final Set<String> refused = new HashSet<>();
    private int controlBytes;
    private int dataBytes;
    private boolean flushed;
    private boolean finishing;

    Publisher(Supplier<Connection> connections, Subjects subjects, Faults faults, Consumer<List<String>> onWritable) {
        this.connections = connections;
        this.subjects = subjects;
        this.faults = faults;
        this.onWritable = onWritable;
        this.thread = new Thread(this::run, "hasse-nats-out-" + subjects.label());
        thread.setDaemon(true);
    }

    void start() {
        thread.start();
    }

    /** Queues a frame; or, if its lane is full, returns false and later reports those addresses as writable. */
    synchronized boolean offer(String to, byte[] bytes, Lane lane, List<String> addresses) {
        if (lane == Lane.CONTROL ? controlBytes >= CONTROL_LANE_BYTES : dataBytes >= DATA_LANE_BYTES) {
            refused.addAll(addresses);
            return false;
        }
        if (!finishing) {
            Frame frame = new Frame(to, lane, bytes);
            (lane == Lane.CONTROL ? control : data).add(frame);
            count(frame, 1);
        }
        return true;
    }

    synchronized void flush() {
        if (!isEmpty()) {
            flushed = true;
            notifyAll();
        }
    }

    synchronized void drop(String to) {
        for (ArrayDeque<Frame> lane : List.of(control, data)) {
            lane.stream().filter(frame -> frame.to.equals(to)).forEach(frame -> count(frame, -1));
            lane.removeIf(frame -> frame.to.equals(to));
        }
        onRemoval();
    }

    /** Hands the client what it takes within that time, and ends the thread. */
    void finish(Duration linger) throws InterruptedException {
        synchronized (this) {
            finishing = true;
            notifyAll();
        }
        thread.join(linger.toMillis());
        thread.interrupt();
        thread.join(linger.toMillis());
    }

    private void run() {
        try {
            for (Frame frame = take(); frame != null; frame = take()) {
                publish(frame);
                while (isConnected() && clientIsBehind()) {
                    // The client has no signal for room in its queue.
                    Thread.sleep(1);
                }
            }
        } catch (InterruptedException closing) {
            // What is still queued is lost, as a frame may be.
        }
    }

    private synchronized @Nullable Frame take() throws InterruptedException {
        while (!flushed && !finishing) {
            wait();
        }
        if (isEmpty()) {
            return null;
        }
        Frame frame = (control.isEmpty() ? data : control).remove();
        count(frame, -1);
        onRemoval();
        return frame;
    }

    private void publish(Frame frame) {
        // Dropped rather than left to the reconnect buffer, which throws when full and would replay stale reports.
        if (!isConnected()) {
            return;
        }
        Connection connection = connections.get();
        long limit = connection.getMaxPayload();
        if (limit > 0 && frame.bytes.length > limit) {
            // Publishing it would make the server close the connection.
            faults.start(
                    "payload",
                    "cannot publish large frames: it has moved to a server whose max_payload is only " + limit
                            + " bytes. Give every server of the cluster the same");
            return;
        }
        try {
            connection.publish(subjects.publishing(frame.to, frame.lane), frame.bytes);
        } catch (RuntimeException e) {
            if (isConnected() && !Thread.currentThread().isInterrupted()) {
                faults.start("publish", "cannot publish: " + LogText.describe(e));
            }
        }
    }

    private boolean isConnected() {
        return connections.get().getStatus() == Connection.Status.CONNECTED;
    }

    private boolean clientIsBehind() {
        Connection connection = connections.get();
        int capacity = connection.getOptions().getMaxMessagesInOutgoingQueue();
        int messages = capacity > 0 ? Math.min(capacity / 2, CLIENT_BACKLOG_MESSAGES) : CLIENT_BACKLOG_MESSAGES;
        return connection.outgoingPendingBytes() > CLIENT_BACKLOG_BYTES
                || connection.outgoingPendingMessageCount() > messages;
    }

    private void count(Frame frame, int sign) {
        if (frame.lane == Lane.CONTROL) {
            controlBytes += sign * frame.cost();
        } else {
            dataBytes += sign * frame.cost();
        }
    }

    private boolean isEmpty() {
        return control.isEmpty() && data.isEmpty();
    }

    private void onRemoval() {
        // Once the lanes have run dry, the next frames wait for their own flush, however late the thread looks.
        flushed &= !isEmpty();
        if (!refused.isEmpty() && dataBytes <= DATA_LANE_BYTES / 2 && controlBytes <= CONTROL_LANE_BYTES / 2) {
            onWritable.accept(List.copyOf(refused));
            refused.clear();
        }
    }
}
