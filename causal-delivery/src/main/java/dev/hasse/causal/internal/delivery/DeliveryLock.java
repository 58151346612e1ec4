package dev.hasse.causal.internal.delivery;

import dev.hasse.HasseException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Keeps callbacks and the blocks of {@code Group.betweenDeliveries} apart. The delivery thread takes it once for a run
 * of messages, so that a member which runs no blocks pays next to nothing.
 */
final class DeliveryLock {
    /** How long each side lets the other go on. Taking turns at once would cost two thread switches a message. */
    private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    /** Fair, or the delivery thread would take it back before a waiting block had woken. */
    private final ReentrantLock lock = new ReentrantLock(true);

    private final AtomicInteger overdueBlocks = new AtomicInteger();
    private volatile boolean callbacksOverdue;

    boolean isHeldByCaller() {
        return lock.isHeldByCurrentThread();
    }

    /** Tells the delivery thread to end its run of messages. */
    boolean isWanted() {
        return overdueBlocks.get() > 0;
    }

    void lockForCallbacks() {
        try {
            if (lock.tryLock(PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
                return;
            }
        } catch (InterruptedException e) {
            // The flag belongs to the executor's owner, and delivery must go on regardless.
            Thread.currentThread().interrupt();
        }
        callbacksOverdue = true;
        lock.lock();
        callbacksOverdue = false;
    }

    /** Returns false if the time ran out. */
    boolean lockForBlock(long timeoutNanos) {
        // A block may go ahead of threads that are still waking, until that has kept callbacks out for too long.
        if (!callbacksOverdue && lock.tryLock()) {
            return true;
        }
        try {
            if (lock.tryLock(PATIENCE_NANOS, TimeUnit.NANOSECONDS)) {
                return true;
            }
            overdueBlocks.incrementAndGet();
            try {
                return lock.tryLock(timeoutNanos, TimeUnit.NANOSECONDS);
            } finally {
                overdueBlocks.decrementAndGet();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new HasseException("interrupted while waiting for a callback to return; nothing was sent", e);
        }
    }

    void unlock() {
        lock.unlock();
    }
}
