package dev.hasse.bench.internal.scale;

import dev.hasse.Group;
import dev.hasse.causal.CausalGroup;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** A network and a clock, real or simulated. Closing it ends its members. */
interface Stage extends Closeable {
    /** Short enough to measure a loss in passing, and no shorter than the default suspectAfter needs. */
    Duration EVICT_AFTER = Duration.ofSeconds(10);

    Group addMember(int index) throws IOException, InterruptedException;

    long nowNanos();

    void runUntil(long nanos);

    void runUntil(String what, BooleanSupplier condition);

    /** What the members have written to the network. */
    long writtenBytes(Crowd crowd);

    static Group build(CausalGroup.Builder builder) {
        return builder.evictAfter(EVICT_AFTER)
                .joinTimeout(Duration.ofMinutes(2))
                .build();
    }
}
