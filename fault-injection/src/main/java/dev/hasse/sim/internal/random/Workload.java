package dev.hasse.sim.internal.random;

import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.internal.schedule.SeededRandom;

/** The application of one random run: Hasse's own test application, or a user's service. */
public interface Workload {
    /** Adds what the application does. At least one move must be an {@link Moves#action}. */
    void addTo(Moves moves);

    /** Is called before the first start. A run that is made but never played does not get here. */
    default void begin() {}

    /** Builds a member, and begins its join. */
    void start(String host, CausalGroup.Builder member, SeededRandom random);

    default void afterStep() {}

    /** Ends the faults that the application itself has caused. */
    default void endFaults() {}

    /** Makes the last checks, once the group has settled. */
    void finish(LivenessPhase liveness);
}
