package dev.hasse.nats.internal;

import dev.hasse.HasseException;
import dev.hasse.spi.Lane;
import io.nats.client.Connection;
import java.time.Duration;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a member subscribed. The client reconnects by itself, but it closes for good after two authorization errors, and
 * never asks again for a subscription that was refused. In both cases the session is replaced, on a thread that lives
 * only until that has succeeded. A refusal that seems to be someone else's may have hidden this member's, so that thread
 * then probes the session first.
 */
final class SessionKeeper {
    private static final long FIRST_WAIT_MILLIS = 250;
    private static final long LONGEST_WAIT_MILLIS = 1000;

    private final Lease.Source source;
    private final Subjects subjects;
    private final Faults faults;
    private final BiFunction<Connection, Lane, Inbox> newInbox;
    private volatile Session session;
    private volatile boolean closed;

    // Used only on the loop.
    private @Nullable Thread replacing;
    private long droppedFrames;

    /** Opens the first session. It blocks, and throws a {@link HasseException} if that fails. */
    SessionKeeper(Lease.Source source, Subjects subjects, Faults faults, BiFunction<Connection, Lane, Inbox> newInbox) {
        this.source = source;
        this.subjects = subjects;
        this.faults = faults;
        this.newInbox = newInbox;
        this.session = Session.open(source.lease(subjects, null), subjects, newInbox);
    }

    /** Returns the current connection, which may be closed. Thread-safe. */
    Connection connection() {
        return session.connection();
    }

    /** Logs and mends what has changed, without blocking. Returns why the member is cut off for good, or null. */
    @Nullable
    String check() {
        boolean beingReplaced = replacing != null && replacing.isAlive();
        Connection.Status status = connection().getStatus();
        if (status == Connection.Status.CLOSED && !source.canReplaceConnection()) {
            String error = connection().getLastError();
            String reason = "is cut off for good: its NATS connection has closed"
                    + (error == null ? "" : " (its last error was " + LogText.printable(error) + ")")
                    + ". Close members before their connection, give it maxReconnects(-1), and check its credentials";
            faults.start("closed", reason);
            return reason;
        }
        if (beingReplaced) {
            return null;
        }
        if (status == Connection.Status.CONNECTED) {
            faults.end("connection", "is connected to NATS again");
        } else {
            faults.start("connection", "has lost its NATS server, and is reconnecting");
        }
        checkPace();
        Refusals.Refusal refusal = session.takeRefusal();
        if (refusal != null && refusal.deniesPublishing(subjects)) {
            faults.start("denied", "is refused: " + refusal.explain(subjects));
        }
        if (status == Connection.Status.CLOSED || (refusal != null && mustTakeAsOwn(refusal))) {
            droppedFrames = 0;
            startReplacing(this::replace);
        } else if (refusal != null && session.canProbe()) {
            startReplacing(this::replaceIfDeaf);
        }
        return null;
    }

    private boolean mustTakeAsOwn(Refusals.Refusal refusal) {
        // A change of permissions drops the subscriptions of several groups at once, and only the last error is kept.
        return refusal.names(subjects) || session.hasReconnected() || (!refusal.isOverLimit() && !session.canProbe());
    }

    private void startReplacing(Runnable task) {
        replacing = new Thread(task, "hasse-nats-retry-" + subjects.label());
        replacing.setDaemon(true);
        replacing.start();
    }

    /** Blocks, for about that long at most if a session is being replaced. */
    void close(Duration patience) {
        closed = true;
        try {
            if (replacing != null) {
                replacing.interrupt();
                replacing.join(patience.toMillis());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            session.close();
        }
    }

    private void checkPace() {
        long dropped = session.droppedFrames();
        if (dropped > droppedFrames) {
            faults.start(
                    "slow", "is a slow consumer: frames arrive faster than it takes them, and will be fetched again");
        } else {
            faults.end("slow", "is keeping up again");
        }
        droppedFrames = dropped;
    }

    private void replaceIfDeaf() {
        try {
            if (!session.probe()) {
                replace();
            }
        } catch (InterruptedException closing) {
            // The session is closed by whoever interrupted.
        }
    }

    private void replace() {
        // First, since the old subscriptions count against the server's limit.
        session.close();
        for (long waitMillis = FIRST_WAIT_MILLIS;
                !closed && !tryToReplace();
                waitMillis = Math.min(2 * waitMillis, LONGEST_WAIT_MILLIS)) {
            try {
                Thread.sleep(waitMillis);
            } catch (InterruptedException closing) {
                break;
            }
        }
        if (closed) {
            // The endpoint may have stopped waiting for this thread.
            Thread.interrupted();
            session.close();
        }
    }

    private boolean tryToReplace() {
        try {
            session = Session.open(source.lease(subjects, connection()), subjects, newInbox);
            return true;
        } catch (HasseException e) {
            if (!closed) {
                faults.restate("connection", "is cut off, and keeps trying: " + e.getMessage());
            }
            return false;
        }
    }
}
