package dev.hasse.sim.internal.random;

import java.util.List;
import java.util.Set;

/**
 * All that decides a run of a {@link Scenario}. A seed draws one, and shrinking edits it.
 *
 * @param seed draws the plan, and the choices of each step
 * @param timing 0 for the seed's own delays of threads and frames; any other number draws them anew
 * @param without the features that the plan does without
 */
public record Script(long seed, int timing, List<String> hosts, Set<Feature> without, List<Step> steps) {
    public Script {
        hosts = List.copyOf(hosts);
        without = Set.copyOf(without);
        steps = List.copyOf(steps);
    }

    public Script withTiming(int other) {
        return new Script(seed, other, hosts, without, steps);
    }

    public Script withHosts(List<String> others) {
        return new Script(seed, timing, others, without, steps);
    }

    public Script without(Set<Feature> features) {
        return new Script(seed, timing, hosts, features, steps);
    }

    public Script withSteps(List<Step> others) {
        return new Script(seed, timing, hosts, without, others);
    }
}
