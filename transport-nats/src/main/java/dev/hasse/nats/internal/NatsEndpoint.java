package dev.hasse.nats.internal;

import dev.hasse.HasseException;
import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Loop;
import dev.hasse.spi.Receiver;
import io.nats.client.Connection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;

/** One member's subscriptions and publisher, from opening to closing. */
public final class NatsEndpoint implements Endpoint {
    static final int FRAME_BYTES = 256 * 1024;

    private static final int LEAST_FRAME_BYTES = 1024;
    private static final Duration LINGER = Duration.ofMillis(500);
    private static final Duration CLOSE = Duration.ofSeconds(5);
    private static final Duration HEALTH_PERIOD = Duration.ofMillis(500);

    private final Subjects subjects;
    private final Receiver receiver;
    private final int maxFrameSize;
    private final NatsLoop loop;
    private final SessionKeeper sessions;
    private final Publisher publisher;
    private volatile boolean closeCalled;
    private volatile boolean failed;

    private NatsEndpoint(Lease.Source source, Subjects subjects, String group, Receiver receiver, NatsLoop loop) {
        this.subjects = subjects;
        this.receiver = receiver;
        this.loop = loop;
        Faults faults =
                new Faults("Group \"" + LogText.printable(group) + "\" at " + subjects.address(), System::nanoTime);
        this.sessions = new SessionKeeper(
                source,
                subjects,
                faults,
                (connection, lane) -> new Inbox(connection, subjects, lane, loop, receiver, faults));
        // Only now, after a round trip: an account's own limit is announced just after connecting has ended.
        this.maxFrameSize = (int) Math.min(FRAME_BYTES, sessions.connection().getMaxPayload());
        this.publisher = new Publisher(sessions::connection, subjects, faults, this::tellWritable);
    }

    public static NatsEndpoint open(Lease.Source source, String group, Receiver receiver) {
        Subjects subjects = Subjects.of(group, receiver.wireVersion());
        NatsLoop loop = new NatsLoop("hasse-io-" + subjects.label());
        NatsEndpoint endpoint;
        try {
            endpoint = new NatsEndpoint(source, subjects, group, receiver, loop);
        } catch (RuntimeException | Error e) {
            loop.execute(() -> loop.stopWith(() -> {}));
            throw e;
        }
        if (endpoint.maxFrameSize < LEAST_FRAME_BYTES) {
            endpoint.close();
            throw new HasseException("the NATS server's max_payload is " + endpoint.maxFrameSize
                    + " bytes, but must be at least " + LEAST_FRAME_BYTES);
        }
        endpoint.publisher.start();
        loop.execute(endpoint::checkHealth);
        return endpoint;
    }

    @Override
    public String address() {
        return subjects.address();
    }

    @Override
    public int maxFrameSize() {
        return maxFrameSize;
    }

    @Override
    public Loop loop() {
        return loop;
    }

    @Override
    public boolean discoversEveryone() {
        return true;
    }

    @Override
    public void discover(List<String> seeds, byte[] frame) {
        offer(Subjects.EVERYONE, frame, Lane.CONTROL, List.of());
        flush();
        if (sessions.connection().getStatus() != Connection.Status.CONNECTED) {
            loop.execute(() -> receiver.onSeedFailed("NATS", "this member is not connected to a server"));
        }
    }

    @Override
    public boolean send(String address, byte[] frame, Lane lane) {
        return !Subjects.isAddress(address) || offer(address, frame, lane, List.of(address));
    }

    @Override
    public List<String> broadcast(List<String> addresses, byte[] frame, Lane lane) {
        if (addresses.size() < 2) {
            return Endpoint.super.broadcast(addresses, frame, lane);
        }
        return offer(Subjects.EVERYONE, frame, lane, addresses) ? List.of() : List.copyOf(addresses);
    }

    @Override
    public void flush() {
        publisher.flush();
    }

    @Override
    public void disconnect(String address) {
        if (Subjects.isAddress(address)) {
            publisher.drop(address);
        }
    }

    @Override
    public void close() {
        closeCalled = true;
        if (failed) {
            return;
        }
        if (loop.inLoop()) {
            loop.stopWith(this::free);
            return;
        }
        loop.execute(() -> loop.stopWith(this::free));
        boolean interrupted = Thread.interrupted();
        try {
            loop.awaitStop(CLOSE.toMillis());
        } catch (InterruptedException e) {
            interrupted = true;
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    private boolean offer(String to, byte[] frame, Lane lane, List<String> addresses) {
        if (frame.length > maxFrameSize) {
            throw new IllegalArgumentException(
                    "a frame of " + frame.length + " bytes is over the limit of " + maxFrameSize);
        }
        return publisher.offer(to, frame, lane, addresses);
    }

    private void tellWritable(List<String> addresses) {
        for (String address : addresses) {
            loop.execute(() -> receiver.onWritable(address));
        }
    }

    private void checkHealth() {
        String cutOff = sessions.check();
        if (cutOff == null) {
            loop.schedule(this::checkHealth, HEALTH_PERIOD.toNanos());
        } else {
            loop.stopWith(() -> fail(cutOff));
        }
    }

    private void fail(String reason) {
        try {
            free();
        } finally {
            failed = !closeCalled;
            if (failed) {
                receiver.onFailure(new HasseException("the member at " + address() + " " + reason));
            }
        }
    }

    private void free() {
        try {
            publisher.finish(LINGER);
            if (sessions.connection().getStatus() == Connection.Status.CONNECTED) {
                Refusals.roundTrip(sessions.connection(), LINGER);
            }
        } catch (TimeoutException | RuntimeException e) {
            LogText.LOG.debug("The last frames may not have left: {}", LogText.describe(e));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            sessions.close(LINGER);
        }
    }
}
