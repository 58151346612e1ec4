package dev.hasse.service;

import java.util.concurrent.CompletableFuture;

/** A subscriber's registration. It is thread-safe. */
public interface Subscription extends AutoCloseable {
    /**
     * Sets what to run when a reset has replaced this member's state, so that the subscriber may have missed messages,
     * or have had some that the group never got. It runs after the sections are restored, and the subscription then
     * goes on. One made by {@link Topic#resume} is not told so: it catches up from its cursor, or ends.
     *
     * @return this subscription
     */
    Subscription onMissed(Runnable callback);

    /**
     * Completes when the subscription or its replica is closed. Fails with the cause if the member fails, and with
     * {@link CursorException} if a feed cannot go on.
     */
    CompletableFuture<Void> whenEnded();

    /** Ends the subscription. A call of the subscriber that is under way on another thread may still finish. */
    @Override
    void close();
}
