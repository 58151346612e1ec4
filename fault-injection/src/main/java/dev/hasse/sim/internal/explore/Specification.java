package dev.hasse.sim.internal.explore;

import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.Exploration;
import dev.hasse.sim.internal.world.World;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the user has said about a service. The maps keep their order. */
public record Specification<S>(
        Function<CausalGroup.Builder, ? extends S> start,
        Consumer<World> beforeEachRun,
        Map<String, Call<S>> actions,
        Map<String, Predicate<? super S>> invariants,
        List<Function<? super S, ? extends @Nullable Object>> views,
        Map<String, Predicate<Exploration.Ending<S>>> finalChecks) {

    /** A request, which returns the future of its answer, or an action, which returns null. */
    public interface Call<S> {
        @Nullable
        CompletionStage<?> make(S service, RandomGenerator random) throws Exception;
    }
}
