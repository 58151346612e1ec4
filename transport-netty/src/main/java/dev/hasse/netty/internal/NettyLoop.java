package dev.hasse.netty.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.hasse.spi.Loop;
import io.netty.channel.EventLoop;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Adapts a Netty event loop to the protocol's {@link Loop}. It has its own task queue and runs it in short slices,
 * because Netty runs tasks for up to a second before it polls its sockets, and a busy sender never runs out of tasks.
 * Endpoints that share an event loop thus take turns, a slice each.
 */
final class NettyLoop implements Loop {
    private static final Logger LOG = LoggerFactory.getLogger(PeerLog.NAME);
    private static final long SLICE_NANOS = 500_000;

    private final EventLoop eventLoop;
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean draining = new AtomicBoolean();
    private final Runnable drain = this::drain;
    private volatile boolean stopped;

    /** Summed over drains, or endpoints that each keep running out of tasks could together keep Netty from polling. */
    private long usedOfSliceNanos;

    NettyLoop(EventLoop eventLoop) {
        this.eventLoop = eventLoop;
    }

    @Override
    public void execute(Runnable task) {
        if (stopped) {
            return;
        }
        tasks.add(task);
        if (!draining.get() && draining.compareAndSet(false, true)) {
            try {
                eventLoop.execute(drain);
            } catch (RejectedExecutionException shutDown) {
                stop();
            }
        }
    }

    @Override
    public Timer schedule(Runnable task, long delayNanos) {
        if (stopped) {
            return () -> {};
        }
        Future<?> scheduled = eventLoop.schedule(() -> run(task), delayNanos, NANOSECONDS);
        return () -> scheduled.cancel(false);
    }

    @Override
    public boolean inLoop() {
        return eventLoop.inEventLoop();
    }

    @Override
    public long nanoTime() {
        return System.nanoTime();
    }

    /** Discards queued and future tasks. The event loop keeps running, to finish closing or for its other users. */
    void stop() {
        stopped = true;
        tasks.clear();
    }

    boolean isStopped() {
        return stopped;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Draining throws nothing.
    private void drain() {
        long startNanos = System.nanoTime() - usedOfSliceNanos;
        do {
            for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
                run(task);
                usedOfSliceNanos = System.nanoTime() - startNanos;
                if (usedOfSliceNanos > SLICE_NANOS) {
                    usedOfSliceNanos = 0;
                    // Unlike a plain task, a scheduled one runs only after the sockets have been polled.
                    eventLoop.schedule(drain, 0, NANOSECONDS);
                    return;
                }
            }
            draining.set(false);
        } while (!tasks.isEmpty() && draining.compareAndSet(false, true));
    }

    private void run(Runnable task) {
        if (!stopped) {
            try {
                task.run();
            } catch (RuntimeException | Error e) {
                LOG.error("A task on the transport's loop failed", e);
            }
        }
    }
}
