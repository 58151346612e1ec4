package dev.hasse.sim.internal.random;

import dev.hasse.sim.internal.check.Describe;
import dev.hasse.sim.internal.schedule.SeededRandom;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The random choices of one step. Those about a member stay the same when shrinking takes other members away. */
public final class Choices {
    private final SeededRandom random;
    private final long seed;
    private String host;

    Choices(long runSeed, Step step) {
        random = SeededRandom.keyed(runSeed, step.key());
        seed = random.nextLong();
        host = step.host();
    }

    public SeededRandom random() {
        return random;
    }

    /** Returns where the step happens. */
    String host() {
        return host;
    }

    /** Moves the step to the first of these hosts from its own on, in a circle. */
    Optional<String> placeAmong(List<String> hosts) {
        int own = Describe.NAMES.indexOf(host);
        Optional<String> nearest = hosts.stream()
                .min(Comparator.comparingInt(
                        other -> Math.floorMod(Describe.NAMES.indexOf(other) - own, Describe.NAMES.size())));
        nearest.ifPresent(found -> host = found);
        return nearest;
    }

    /** Returns the same sequence at each call for one host. */
    SeededRandom about(String other) {
        return SeededRandom.keyed(seed, other.hashCode());
    }

    /** Picks one of these hosts, but not the step's own. */
    Optional<String> another(List<String> hosts) {
        return hosts.stream()
                .filter(other -> !other.equals(host))
                .min(Comparator.comparingLong(other -> about(other).nextLong()));
    }
}
