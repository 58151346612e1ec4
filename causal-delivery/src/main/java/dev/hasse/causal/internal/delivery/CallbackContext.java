package dev.hasse.causal.internal.delivery;

import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Knows whether the current thread is running callbacks, and so what it must not wait for. */
public final class CallbackContext {
    private final ThreadLocal<@Nullable Executor> running;
    private final Executor executor;

    /** Only a thread that has set this can find itself here, so it needs no ordering. */
    private @Nullable Thread listenerThread;

    /** @param running the process's note of whose callbacks each thread runs */
    public CallbackContext(ThreadLocal<@Nullable Executor> running, Executor executor) {
        this.running = running;
        this.executor = executor;
    }

    /** Tells whether this is any member's callback: listeners that bridge two groups must not wait for each other. */
    public boolean inAnyCallback() {
        return running.get() != null;
    }

    /** Tells whether this is a callback of this member, or of another that shares its executor. */
    public boolean holdsUpCallbacks() {
        return executor.equals(running.get());
    }

    /** Tells whether this is a call of this member's own listener, as opposed to a task or a future's stage. */
    public boolean inListener() {
        return Thread.currentThread().equals(listenerThread);
    }

    void setInListener(boolean calling) {
        listenerThread = calling ? Thread.currentThread() : null;
    }

    void run(Runnable callbacks) {
        call(() -> {
            callbacks.run();
            return true;
        });
    }

    <T extends @Nullable Object> T call(Supplier<T> callback) {
        Executor outer = running.get();
        running.set(executor);
        try {
            return callback.get();
        } finally {
            running.set(outer);
        }
    }
}
