package dev.hasse.nats.internal;

import dev.hasse.HasseException;
import dev.hasse.spi.Lane;
import io.nats.client.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A connection, and a member's subscriptions on it, which the server has accepted. */
final class Session {
    private static final Duration PROBE = Duration.ofSeconds(2);

    private final Lease lease;
    private final Refusals refusals;
    private final List<Inbox> inboxes = new ArrayList<>();
    private final long reconnectsAtOpening;
    private Refusals.@Nullable Refusal seen;
    private boolean closed;

    private Session(Lease lease) {
        this.lease = lease;
        this.refusals = Refusals.of(lease.connection());
        this.reconnectsAtOpening = lease.connection().getStatistics().getReconnects();
    }

    /** Blocks. It takes over the lease, and releases it before it throws a {@link HasseException}. */
    static Session open(Lease lease, Subjects subjects, BiFunction<Connection, Lane, Inbox> newInbox) {
        Session session = new Session(lease);
        Connection connection = lease.connection();
        try {
            session.seen = session.refusals.require(connection, subjects, () -> {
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

    /** Returns the latest refusal, once. It may be someone else's, and may have hidden this member's. */
    @SuppressWarnings("ReferenceEquality") // The same words may be said twice.
    Refusals.@Nullable Refusal takeRefusal() {
        Refusals.Refusal latest = refusals.poll(connection());
        if (latest == seen) {
            return null;
        }
        seen = latest;
        return latest;
    }

    /** Tells whether the client has had to ask for the subscriptions again. */
    boolean hasReconnected() {
        return connection().getStatistics().getReconnects() != reconnectsAtOpening;
    }

    boolean canProbe() {
        return !connection().getOptions().isNoEcho();
    }

    /** Tells whether what is sent to this member still arrives. It blocks. */
    boolean probe() throws InterruptedException {
        try {
            for (Inbox inbox : inboxes) {
                if (!inbox.probe(PROBE)) {
                    return false;
                }
            }
            return true;
        } catch (IllegalStateException closedOrFull) {
            return false;
        }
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
