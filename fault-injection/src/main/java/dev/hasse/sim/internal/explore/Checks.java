package dev.hasse.sim.internal.explore;

import dev.hasse.sim.internal.check.Promise;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.shrink.Text;
import dev.hasse.sim.internal.world.World;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes a user's checks in one run, and reports the first that fails as a violation. */
final class Checks<S> {
    private static final int VALUE_CHARS = 200;
    private static final String NO_CONFIRMATIONS = "Ending.confirmationsHold() is false: in this run Hasse itself does"
            + " not promise to keep what it confirmed.";

    private final Specification<S> specification;
    private final World world;

    Checks(Specification<S> specification, World world) {
        this.specification = specification;
        this.world = world;
    }

    static Throwable unwrap(Throwable thrown) {
        Throwable cause = thrown;
        while ((cause instanceof CompletionException || cause instanceof ExecutionException)
                && cause.getCause() != null) {
            cause = cause.getCause();
        }
        return cause;
    }

    void checkInvariants(String host, S service) {
        specification.invariants().forEach((name, invariant) -> {
            String check = "the invariant \"" + name + "\"";
            List<String> evidence = new ArrayList<>();
            if (!holds(check, " at " + host, evidence, () -> invariant.test(service))) {
                specification.views().forEach(view -> showIfAtHand(host, view, service, evidence));
                world.throwIfBroken();
            }
        });
    }

    void checkEnding(RunEnding<S> ending) {
        List<String> agreed = new ArrayList<>();
        for (int index = 0; index < specification.views().size(); index++) {
            Map<String, @Nullable Object> values = checkConvergence(index, ending.members());
            values.values().stream()
                    .limit(1)
                    .forEach(
                            value -> agreed.add("every member has " + Text.line(Differences.show(value), VALUE_CHARS)));
        }
        specification.finalChecks().forEach((name, check) -> {
            List<String> evidence = new ArrayList<>();
            if (!holds("the final check \"" + name + "\"", "", evidence, () -> check.test(ending))) {
                evidence.addAll(agreed);
                ending.answers().forEach((request, answers) -> {
                    if (!answers.isEmpty()) {
                        evidence.add("\"" + request + "\" was answered with "
                                + Text.line(Differences.show(answers), VALUE_CHARS));
                    }
                });
                if (!ending.confirmationsHold()) {
                    evidence.add(NO_CONFIRMATIONS);
                }
                world.throwIfBroken();
            }
        });
    }

    /** Ends the run because of what the user's code threw. */
    void threw(String check, String where, Throwable thrown) {
        threw(check, where, thrown, List.of());
    }

    void misused(String what) {
        report("misuse", what, List.of(), null);
    }

    private void threw(String check, String where, Throwable thrown, List<String> evidence) {
        Throwable cause = unwrap(thrown);
        String how = cause instanceof AssertionError && cause.getMessage() != null
                ? " failed" + where + ": " + cause.getMessage()
                : " threw" + where + ": " + cause;
        report(check, check + how, evidence, cause);
    }

    private Map<String, @Nullable Object> checkConvergence(int index, Map<String, S> members) {
        String check = specification.views().size() == 1 ? "converges" : "converges number " + (index + 1);
        Map<String, @Nullable Object> values = new LinkedHashMap<>();
        members.forEach((host, service) -> {
            try {
                values.put(host, await(specification.views().get(index).apply(service)));
            } catch (RuntimeException | AssertionError e) {
                threw(check, " at " + host, e);
            }
            world.throwIfBroken();
        });
        List<String> differences = Differences.among(values);
        if (!differences.isEmpty()) {
            report(check, check + " failed: the members differ after the faults have ended", differences, null);
            world.throwIfBroken();
        }
        return values;
    }

    private @Nullable Object await(@Nullable Object value) {
        if (!(value instanceof CompletionStage<?> stage)) {
            return value;
        }
        CompletableFuture<?> future = stage.toCompletableFuture();
        if (!world.runUntil(future::isDone, world.maxWaitNanos())) {
            throw new AssertionError("its future never completed");
        }
        return future.join();
    }

    /** The run has halted, so a value that takes time to get is not to be had. */
    private void showIfAtHand(
            String host, Function<? super S, ? extends @Nullable Object> view, S service, List<String> evidence) {
        try {
            Object value = view.apply(service);
            if (!(value instanceof CompletionStage<?>)) {
                evidence.add(host + " has " + Text.line(Differences.show(value), VALUE_CHARS));
            }
        } catch (RuntimeException | AssertionError notNow) {
            // The report does without it.
        }
    }

    /** @param evidence becomes the violation's, and may be filled afterwards */
    private boolean holds(String check, String where, List<String> evidence, BooleanSupplier condition) {
        try {
            if (condition.getAsBoolean()) {
                return true;
            }
            report(check, check + " does not hold" + where, evidence, null);
        } catch (RuntimeException | AssertionError e) {
            threw(check, where, e, evidence);
        }
        return false;
    }

    private void report(String check, String what, List<String> evidence, @Nullable Throwable cause) {
        world.checker.report(new Violation(Promise.APPLICATION, what, evidence, cause, check));
    }
}
