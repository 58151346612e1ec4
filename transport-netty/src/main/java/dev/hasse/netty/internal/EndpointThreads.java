package dev.hasse.netty.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.hasse.HasseException;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A port's event loop, and pools for DNS look-ups and TLS work, which would block the loop. Pool threads start on
 * demand. Thread-safe.
 */
final class EndpointThreads {
    private static final AtomicInteger PORTS = new AtomicInteger();
    private static final long JOIN_MILLIS = 1000;

    final IoBackend io;
    final EventLoop eventLoop;
    final ExecutorService cryptography;

    private final ExecutorService resolver;
    private final Map<HostPort, CompletableFuture<List<InetSocketAddress>>> lookUps = new ConcurrentHashMap<>();
    private final boolean ownsLoop;
    private final String suffix;
    private final Set<Thread> started = ConcurrentHashMap.newKeySet();

    EndpointThreads(String label, @Nullable EventLoopGroup shared) {
        suffix = "-" + PeerLog.printable(label) + "-" + PORTS.incrementAndGet();
        ownsLoop = shared == null;
        if (shared == null) {
            io = IoBackend.best();
            eventLoop = io.newLoop(factory("hasse-io", false));
        } else if (shared.isShuttingDown()) {
            throw new HasseException("eventLoopGroup has been shut down");
        } else {
            eventLoop = shared.next();
            io = IoBackend.of(eventLoop);
        }
        resolver = pool("hasse-dns", 8);
        cryptography = pool("hasse-tls", 2);
    }

    /** Callers share a running look-up, so that a name that hangs takes one thread however many groups want it. */
    CompletableFuture<List<InetSocketAddress>> lookUp(HostPort address) {
        return lookUps.computeIfAbsent(
                address,
                name -> CompletableFuture.supplyAsync(
                        () -> {
                            try {
                                return NameResolver.lookUp(name);
                            } finally {
                                lookUps.remove(name);
                            }
                        },
                        resolver));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // awaitStop waits for the thread itself.
    void stop() {
        resolver.shutdownNow();
        cryptography.shutdownNow();
        if (ownsLoop) {
            eventLoop.shutdownGracefully(0, 0, SECONDS);
        }
    }

    /**
     * Waits for the threads if they have been stopped, but for at most a second, because a DNS look-up cannot be
     * interrupted. Look-ups run on daemon threads.
     */
    void awaitStop() throws InterruptedException {
        if (!resolver.isShutdown()) {
            return;
        }
        long startNanos = System.nanoTime();
        for (Thread thread : started) {
            MILLISECONDS.timedJoin(thread, JOIN_MILLIS - (System.nanoTime() - startNanos) / 1_000_000);
        }
    }

    private ExecutorService pool(String role, int size) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                size,
                size,
                10,
                SECONDS,
                new LinkedBlockingQueue<>(),
                factory(role, true),
                new ThreadPoolExecutor.DiscardPolicy());
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    private ThreadFactory factory(String role, boolean daemon) {
        return task -> {
            Thread thread = new FastThreadLocalThread(task, role + suffix);
            thread.setDaemon(daemon);
            started.removeIf(earlier -> earlier.getState() == Thread.State.TERMINATED);
            started.add(thread);
            return thread;
        };
    }
}
