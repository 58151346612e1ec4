package dev.hasse.bench.internal.load;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Polls, so that the measured threads need not signal anyone. */
public final class Wait {
    private static final long LIMIT_SECONDS = 120;

    private Wait() {}

    public static void until(String what, BooleanSupplier condition) {
        long startNanos = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (System.nanoTime() - startNanos > TimeUnit.SECONDS.toNanos(LIMIT_SECONDS)) {
                throw new IllegalStateException("Waited " + LIMIT_SECONDS + " s for " + what);
            }
            LockSupport.parkNanos(500_000);
        }
    }
}
