package dev.hasse.contract;

import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.awaitility.Awaitility;

/** Lets time pass, real or simulated. */
@FunctionalInterface
public interface Clock {
    Duration PATIENCE = Duration.ofSeconds(30);

    Clock REAL = (what, condition) -> Awaitility.await(what)
            .atMost(PATIENCE)
            .pollDelay(Duration.ZERO)
            .pollInterval(Duration.ofMillis(2))
            .pollInSameThread()
            .until(condition::getAsBoolean);

    /** Returns once the condition holds, or fails after {@link #PATIENCE}. */
    void until(String what, BooleanSupplier condition);
}
