package dev.hasse.service.internal.callback;

import dev.hasse.service.ReplicaException;
import dev.hasse.service.internal.support.Errors;
import dev.hasse.service.internal.support.Futures;
import dev.hasse.service.internal.write.Causes;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A replica's open subscriptions. Thread-safe. */
public final class Subscriptions {
    final Futures futures;
    final Errors errors;
    final Causes causes;
    private final Set<Registration> open = new LinkedHashSet<>();
    private volatile boolean joinBegun;
    private boolean ended;
    private @Nullable Throwable failure;

    public Subscriptions(Futures futures, Errors errors, Causes causes) {
        this.futures = futures;
        this.errors = errors;
        this.causes = causes;
        futures.afterClose(this::endAll);
    }

    public synchronized void onJoinBegun() {
        joinBegun = true;
    }

    /** Runs a declaration, so that the join comes wholly after it. */
    public synchronized void beforeJoin(String method, Runnable declaration) {
        if (joinBegun) {
            throw new IllegalStateException(method + " must be called before the join, since it adds to the snapshot");
        }
        declaration.run();
    }

    public boolean hasJoinBegun() {
        return joinBegun;
    }

    /** Adds a subscription that has been attached. If the member has ended, so does the subscription. */
    public <R extends Registration> R add(R registration) {
        Throwable cause;
        synchronized (this) {
            if (!ended && !registration.isClosed()) {
                open.add(registration);
                return registration;
            }
            cause = failure;
        }
        registration.end(cause);
        return registration;
    }

    public synchronized List<Registration> all() {
        return List.copyOf(open);
    }

    /** Tells subscribers of a gap, and the error handler if some do not listen for that. Called between deliveries. */
    public void tellMissed(Collection<? extends Registration> subscribers, String why) {
        causes.begin(null, null, false);
        int unaware = 0;
        for (Registration subscriber : subscribers) {
            unaware += subscriber.tellMissed() ? 0 : 1;
        }
        if (unaware > 0) {
            errors.report(
                    ReplicaException.Kind.UNHANDLED_GAP,
                    "%s, so subscribers may have missed messages, and %d of them set no onMissed"
                            .formatted(why, unaware),
                    null,
                    null,
                    null);
        }
        causes.end();
    }

    synchronized void remove(Registration registration) {
        open.remove(registration);
    }

    private void endAll(@Nullable Throwable cause) {
        synchronized (this) {
            ended = true;
            failure = cause;
        }
        all().forEach(registration -> registration.end(cause));
    }
}
