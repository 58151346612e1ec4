package dev.hasse.causal.internal.platform;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Threads that the members of a process borrow while they have work. There is no limit to their number, so a listener or
 * a disk that blocks holds up no other member. They end when idle, and when their last user has shut down, so that none
 * outlives an application that is undeployed. Thread-safe.
 */
final class SharedThreads {
    private static final long IDLE_SECONDS = 2;

    private final String idleName;
    private @Nullable ExecutorService pool;
    private int users;

    SharedThreads(String idleName) {
        this.idleName = idleName;
    }

    /** Returns a worker whose tasks may overlap. They run under this name, with the caller's context class loader. */
    synchronized Platform.Worker newWorker(String threadName) {
        if (pool == null) {
            // This queue hands a task to the thread that went idle last, which lets the surplus ones time out.
            pool = new ThreadPoolExecutor(
                    0, Integer.MAX_VALUE, IDLE_SECONDS, TimeUnit.SECONDS, new SynchronousQueue<>(), this::newThread);
        }
        users++;
        return new Borrower(pool, threadName, Thread.currentThread().getContextClassLoader());
    }

    private synchronized void release(ExecutorService used) {
        if (--users == 0) {
            used.shutdown();
            pool = null;
        }
    }

    private Thread newThread(Runnable task) {
        // It will serve other members too, so it inherits no thread-local values from the one that needed it first.
        Thread thread = new Thread(null, task, idleName, 0, false);
        thread.setContextClassLoader(null);
        // A listener that never returns must not keep the JVM from exiting once its group has closed.
        thread.setDaemon(true);
        return thread;
    }

    private final class Borrower implements Platform.Worker {
        private final ExecutorService threads;
        private final String threadName;
        private final @Nullable ClassLoader loader;
        private volatile boolean shutDown;

        Borrower(ExecutorService threads, String threadName, @Nullable ClassLoader loader) {
            this.threads = threads;
            this.threadName = threadName;
            this.loader = loader;
        }

        @Override
        public void execute(Runnable task) {
            try {
                if (!shutDown) {
                    threads.execute(() -> run(task));
                }
            } catch (RejectedExecutionException shutDownMeanwhile) {
                // Dropped, like any task that comes after the shutdown.
            }
        }

        @Override
        public synchronized void shutdown() {
            if (!shutDown) {
                shutDown = true;
                release(threads);
            }
        }

        private void run(Runnable task) {
            Thread thread = Thread.currentThread();
            thread.setName(threadName);
            thread.setContextClassLoader(loader);
            // If this throws, the thread ends, and the uncaught exception is reported under the member's name.
            task.run();
            thread.setContextClassLoader(null);
            thread.setName(idleName);
        }
    }
}
