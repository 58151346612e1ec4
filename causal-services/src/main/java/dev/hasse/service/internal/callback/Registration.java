package dev.hasse.service.internal.callback;

import static java.util.Objects.requireNonNull;

import dev.hasse.service.ReplicaException;
import dev.hasse.service.Subscription;
import dev.hasse.service.internal.support.Errors;
import dev.hasse.service.internal.support.Futures;
import dev.hasse.service.internal.support.Name;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What all subscriptions have in common. Its public methods are thread-safe; the others run between deliveries. */
public abstract class Registration implements Subscription {
    private final Subscriptions all;
    private final boolean beforeJoin;
    private final CompletableFuture<Void> ended;
    private volatile boolean closed;
    private volatile @Nullable Runnable onMissed;

    protected Registration(Subscriptions all) {
        this.all = all;
        beforeJoin = !all.hasJoinBegun();
        ended = all.futures.create();
    }

    @Override
    public final Subscription onMissed(Runnable callback) {
        onMissed = requireNonNull(callback, "callback");
        return this;
    }

    @Override
    public final CompletableFuture<Void> whenEnded() {
        return ended.copy();
    }

    @Override
    public final void close() {
        end(null);
    }

    public final void end(@Nullable Throwable failure) {
        closed = true;
        all.remove(this);
        detach();
        Futures.end(ended, failure);
    }

    public final boolean isClosed() {
        return closed;
    }

    /** Stops deliveries from coming here. It may be called on any thread, and more than once. */
    protected abstract void detach();

    /** Tells whether a replaced state can make this subscriber miss something. */
    protected boolean canMiss() {
        return true;
    }

    /** Returns false if the subscriber must not be called. */
    protected final boolean beginCall() {
        all.causes.beforeSubscriber(beforeJoin);
        return !closed;
    }

    protected final void onThrown(@Nullable Name name, @Nullable Event event, Throwable thrown) {
        Errors.rethrowIfFatal(thrown);
        if (!all.causes.isRefused()) {
            String subscriber = name == null ? "a subscriber" : "a subscriber of \"" + name + "\"";
            report(ReplicaException.Kind.SUBSCRIBER_FAILURE, subscriber + " threw", name, event, thrown);
        }
    }

    protected final void onUndecodable(Name name, @Nullable Event event, Throwable thrown) {
        Errors.rethrowIfFatal(thrown);
        report(ReplicaException.Kind.UNDECODABLE_VALUE, "the codec of \"" + name + "\" failed", name, event, thrown);
    }

    /** Returns false if the subscriber should have been told, but has not asked to be. */
    final boolean tellMissed() {
        Runnable callback = onMissed;
        if (!canMiss() || !beginCall()) {
            return true;
        }
        try {
            if (callback != null) {
                callback.run();
            }
        } catch (Throwable thrown) {
            onThrown(null, null, thrown);
        }
        return callback != null;
    }

    private void report(
            ReplicaException.Kind kind, String what, @Nullable Name name, @Nullable Event event, Throwable thrown) {
        EventId id = event == null ? null : event.id();
        all.errors.report(kind, id == null ? what : what + " at " + id, name, id, thrown);
    }
}
