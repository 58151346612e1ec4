package dev.hasse.nats.internal;

import dev.hasse.HasseException;
import io.nats.client.Connection;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Finds out that the server has refused a subscription or a subject. It says so only in an error that names no sender,
 * and a listener cannot be added to a connection that is already made, so the connection's last error is polled. The
 * members on one connection share an instance, since only one of them gets to take each error. Thread-safe.
 */
final class Refusals {
    private static final Duration ANSWER = Duration.ofSeconds(5);

    /** Its values must not hold their keys, which is why each method is given the connection. */
    private static final Map<Connection, Refusals> BY_CONNECTION = new WeakHashMap<>();

    private final ReentrantLock lock = new ReentrantLock();
    private volatile @Nullable Refusal latest;

    /** What the server said. Each refusal is another object, even if the words are the same. */
    static final class Refusal {
        private final String error;

        private Refusal(String error) {
            this.error = error;
        }

        boolean concerns(Subjects subjects) {
            return isOverLimit() || names(subjects);
        }

        /** Such a refusal does not say whose subscription it was. */
        boolean isOverLimit() {
            return isSubscriptionLimit(error);
        }

        boolean names(Subjects subjects) {
            return error.contains('"' + subjects.prefix());
        }

        boolean deniesPublishing(Subjects subjects) {
            return error.contains("Publish to") && concerns(subjects);
        }

        String explain(Subjects subjects) {
            return "the NATS server said " + LogText.printable(error)
                    + (isSubscriptionLimit(error)
                            ? ". Each member needs 4 subscriptions: raise the server's or the account's max_subscriptions"
                            : ". Allow this user to publish and subscribe to " + subjects.prefix() + ">");
        }
    }

    private Refusals() {}

    static synchronized Refusals of(Connection connection) {
        return BY_CONNECTION.computeIfAbsent(connection, unused -> new Refusals());
    }

    /** Waits until the server has handled all that was sent before. */
    static void roundTrip(Connection connection, Duration timeout) throws TimeoutException, InterruptedException {
        // The client takes a third unanswered ping for a dead server, so members that share it take turns.
        synchronized (connection) {
            connection.flush(timeout);
        }
    }

    /**
     * Makes requests, waits for the server to handle them, and throws if it refuses one. Such a refusal is kept from the
     * other members. Returns what {@link #poll} would, to tell later refusals by.
     */
    @Nullable
    Refusal require(Connection connection, Subjects subjects, Runnable requests) throws InterruptedException {
        lock.lockInterruptibly();
        try {
            // First hear out what was asked before, as by a reconnection.
            roundTrip(connection, ANSWER);
            Refusal earlier = poll(connection);
            requests.run();
            roundTrip(connection, ANSWER);
            Refusal refusal = take(connection);
            if (refusal != null && refusal.concerns(subjects)) {
                throw new HasseException(refusal.explain(subjects));
            }
            if (refusal != null) {
                latest = refusal;
            }
            return refusal == null ? earlier : refusal;
        } catch (TimeoutException e) {
            throw new HasseException("the NATS server did not answer within " + ANSWER.toSeconds() + " s", e);
        } finally {
            lock.unlock();
        }
    }

    /** Returns the latest refusal that came unasked, or null if there has been none. It does not block. */
    @Nullable
    Refusal poll(Connection connection) {
        if (lock.tryLock()) {
            try {
                Refusal refusal = take(connection);
                if (refusal != null) {
                    latest = refusal;
                }
            } finally {
                lock.unlock();
            }
        }
        return latest;
    }

    private static @Nullable Refusal take(Connection connection) {
        String error = connection.getLastError();
        if (error == null
                || !(isSubscriptionLimit(error)
                        || (error.contains("Permissions Violation") && error.contains("\"hasse.")))) {
            return null;
        }
        connection.clearLastError();
        return new Refusal(error);
    }

    private static boolean isSubscriptionLimit(String error) {
        return error.toLowerCase(Locale.ROOT).contains("maximum subscriptions exceeded");
    }
}
