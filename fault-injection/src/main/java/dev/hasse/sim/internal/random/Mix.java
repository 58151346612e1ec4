package dev.hasse.sim.internal.random;

import dev.hasse.sim.Fault;
import dev.hasse.sim.internal.random.Profile.Durability;
import java.util.Set;

/** The kinds of run with which Hasse tests itself. */
public enum Mix {
    /** All faults, with plain and durable members. */
    ALL(Durability.SOME_RUNS, Fault.values()),
    /** No member has a data directory. */
    PLAIN(Durability.NONE, Fault.values()),
    /** Half or all of the members have one. */
    DURABLE(Durability.EVERY_RUN, Fault.values()),
    /** Plain members that join, send and leave under loss, duplication and reordering, but no other fault. */
    CALM(Durability.NONE, Fault.LOSS, Fault.JOINS, Fault.LEAVES, Fault.BACKPRESSURE);

    @SuppressWarnings("ImmutableEnumChecker") // A profile copies its set.
    private final Profile profile;

    Mix(Durability durability, Fault... faults) {
        profile = new Profile(2, 9, 200, Set.of(faults), durability);
    }

    public Scenario scenario() {
        return new Scenario(profile, TestWorkload::new);
    }
}
