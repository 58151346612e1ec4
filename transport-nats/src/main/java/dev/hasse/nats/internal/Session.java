package dev.hasse.nats.internal;

import dev.hasse.HasseException;
import dev.hasse.spi.Lane;
import io.nats.client.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A connection, and a member's subscriptions on it, which the server has accepted. */
final class Session {
    private final Lease lease;
    private final Refusals refusals;
    private final List<Inbox> inboxes = new ArrayList<>();
    private Refusals.@Nullable Refusal atOpening;
    private boolean closed;

    private Session(Lease lease) {
        this.lease = lease;
        this.refusals = Refusals.of(lease.connection());
    }

    /** Blocks. It takes over the lease, and releases it before it throws a {@link HasseException}. */
    static Session open(Lease lease, Subjects subjects, BiFunction<Connection, Lane, Inbox> newInbox) {
        Session session = new Session(lease);
        Connection connection = lease.connection();
        try {
            session.atOpening = session.refusals.require(connection, subjects, () -> {
                for (Lane lane : Lane.values()) {
                    Inbox inbox = newInbox.apply(connection, lane);
                    session.inboxes.add(inbox);
                    inbox.subscribe();
                }
                for (String to : List.of(Subjects.EVERYONE, subjects.address())) {
                    connection.publish(subjects.permissionCheck(to), new byte[0]);
                }
            });
            return session;
        } catch (InterruptedException e) {
            session.close();
            Thread.currentThread().interrupt();
            throw new HasseException("interrupted while subscribing to NATS", e);
        } catch (RuntimeException e) {
            session.close();
            throw e instanceof HasseException ? e : new HasseException("cannot use NATS: " + LogText.describe(e), e);
        }
    }

    Connection connection() {
        return lease.connection();
    }

    /** Returns the latest refusal since it was opened. It may be another member's, and may have hidden this one's. */
    @SuppressWarnings("ReferenceEquality") // The same words may be said twice.
    Refusals.@Nullable Refusal refusal() {
        Refusals.Refusal latest = refusals.poll(connection());
        return latest == atOpening ? null : latest;
    }

    long droppedFrames() {
        return inboxes.stream().mapToLong(Inbox::dropped).sum();
    }

    /** It may block, and may be called again. */
    synchronized void close() {
        if (!closed) {
            closed = true;
            inboxes.forEach(Inbox::close);
            lease.release().run();
        }
    }
}
