package dev.hasse.causal.internal.platform;

import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Runs tasks one at a time and in order, on a thread that it borrows for as long as it has any. Thread-safe. */
final class SerialWorker implements Platform.Worker {
    private final Platform.Worker threads;
    private final Queue<Runnable> tasks = new ArrayDeque<>();
    private final Runnable drain = this::drain;
    private boolean draining;
    private boolean shutDown;

    SerialWorker(Platform.Worker threads) {
        this.threads = threads;
    }

    @Override
    public void execute(Runnable task) {
        synchronized (this) {
            if (shutDown) {
                return;
            }
            tasks.add(task);
            if (draining) {
                return;
            }
            draining = true;
        }
        try {
            threads.execute(drain);
        } catch (RuntimeException | Error noThread) {
            synchronized (this) {
                draining = false;
            }
            throw noThread;
        }
    }

    @Override
    public synchronized void shutdown() {
        shutDown = true;
        if (!draining) {
            threads.shutdown();
        }
    }

    private void drain() {
        Thread thread = Thread.currentThread();
        for (Runnable task = next(); task != null; task = next()) {
            try {
                task.run();
            } catch (RuntimeException | Error e) {
                thread.getUncaughtExceptionHandler().uncaughtException(thread, e);
            }
            Thread.interrupted();
        }
    }

    private synchronized @Nullable Runnable next() {
        Runnable task = tasks.poll();
        draining = task != null;
        if (shutDown && !draining) {
            threads.shutdown();
        }
        return task;
    }
}
