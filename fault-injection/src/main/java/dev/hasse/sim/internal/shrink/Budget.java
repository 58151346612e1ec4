package dev.hasse.sim.internal.shrink;

import java.time.Duration;

/** What shrinking may spend: it stops at whichever limit comes first. */
public record Budget(int runs, Duration time) {
    public static final Budget USUAL = new Budget(2000, Duration.ofSeconds(60));
    public static final Budget NONE = new Budget(0, Duration.ZERO);
}
