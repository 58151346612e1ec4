package dev.hasse.sim.internal.explore;

import dev.hasse.HasseException;
import dev.hasse.JoinException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.internal.random.Choices;
import dev.hasse.sim.internal.random.Cluster;
import dev.hasse.sim.internal.random.LivenessPhase;
import dev.hasse.sim.internal.random.Moves;
import dev.hasse.sim.internal.random.Workload;
import dev.hasse.sim.internal.schedule.Scheduler;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.sim.internal.shrink.Text;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.sim.internal.world.World;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Starts a user's service at each member of one run, and makes its actions. */
final class ServiceWorkload<S> implements Workload {
    /** About the weight of the calls in Hasse's own workload, so that faults are as frequent as there. */
    private static final double ACTIONS_WEIGHT = 40;

    private static final int ANSWER_CHARS = 80;
    private static final int LONGEST_ACTION_MINUTES = 10;

    private final Specification<S> specification;
    private final Cluster cluster;
    private final World world;
    private final Checks<S> checks;
    private final Coverage coverage;
    private final Map<Node, S> services = new HashMap<>();
    private final Map<String, List<@Nullable Object>> answers = new LinkedHashMap<>();
    private boolean waitsForItsJoin;

    /** @param coverage is told what this run reaches */
    ServiceWorkload(Specification<S> specification, Cluster cluster, Coverage coverage) {
        this.specification = specification;
        this.cluster = cluster;
        this.world = cluster.world();
        this.checks = new Checks<>(specification, world);
        this.coverage = coverage;
        specification.actions().keySet().forEach(name -> answers.put(name, new ArrayList<>()));
    }

    @Override
    public void addTo(Moves moves) {
        long seed = cluster.random().nextLong();
        Map<String, Integer> shares = new LinkedHashMap<>();
        for (String name : specification.actions().keySet()) {
            shares.put(name, SeededRandom.keyed(seed, name.hashCode()).pick(List.of(0, 1, 1, 1, 4)));
        }
        if (shares.values().stream().allMatch(share -> share == 0)) {
            shares.replaceAll((name, none) -> 1);
        }
        int total = shares.values().stream().mapToInt(Integer::intValue).sum();
        specification
                .actions()
                .forEach((name, call) -> moves.action(
                        name,
                        ACTIONS_WEIGHT * shares.getOrDefault(name, 0) / total,
                        cluster.atMember((node, choices) -> act(name, call, node, choices))));
    }

    @Override
    public void begin() {
        world.testApplication();
        try {
            specification.beforeEachRun().accept(world);
        } catch (RuntimeException | AssertionError e) {
            checks.threw("beforeEachRun", "", e);
        }
    }

    @Override
    public void start(String host, CausalGroup.Builder member, SeededRandom random) {
        Node before = world.find(host);
        if (waitsForItsJoin) {
            // Such starts come one after another, so a quorum of starting members never meets.
            member.foundingQuorum(1);
        }
        S service;
        try {
            service = specification.start().apply(member);
        } catch (RuntimeException | AssertionError e) {
            Node node = world.find(host);
            waitsForItsJoin |= Checks.unwrap(e) instanceof JoinException;
            // A start that waits for its join can meet any fault.
            boolean overtaken = cluster.diskCrashed()
                    || Checks.unwrap(e) instanceof JoinException
                    || (node != null
                            && !node.equals(before)
                            && !node.running()
                            && Checks.unwrap(e) instanceof HasseException);
            if (!overtaken) {
                checks.threw("the start", " at " + host, e);
            }
            return;
        }
        Node node = world.find(host);
        if (service == null || node == null || node.equals(before) || !node.joinBegun()) {
            checks.misused(
                    "the function given to Exploration.of must build its member from the builder, call joinAsync,"
                            + " and return the service");
        } else {
            services.put(node, service);
        }
    }

    @Override
    public void afterStep() {
        if (!specification.invariants().isEmpty()) {
            members().forEach(checks::checkInvariants);
        }
    }

    @Override
    public void finish(LivenessPhase liveness) {
        if (members().isEmpty()) {
            checks.misused("no member could join, even after the faults had ended");
            return;
        }
        checks.checkEnding(new RunEnding<>(members(), answers, world.checker.confirmationsHold()));
        coverage.onEnd(cluster);
    }

    private Map<String, S> members() {
        Map<String, S> members = new LinkedHashMap<>();
        for (Node node : cluster.up()) {
            S service = services.get(node);
            if (service != null && node.joined()) {
                members.put(node.host(), service);
            }
        }
        return members;
    }

    private void act(String name, Specification.Call<S> call, Node node, Choices choices) {
        S service = services.get(node);
        if (service == null) {
            return;
        }
        world.tell(node.host(), () -> "does \"" + name + "\"");
        Scheduler.ScheduledAction watchdog = world.scheduler.after(
                TimeUnit.MINUTES.toNanos(LONGEST_ACTION_MINUTES),
                () -> checks.misused("the action \"" + name + "\" has waited for " + LONGEST_ACTION_MINUTES
                        + " minutes. No fault ends while an action waits: make it a request, and return the future"));
        try {
            CompletionStage<?> answer = call.make(service, choices.random()::nextLong);
            if (answer == null) {
                coverage.onPerformed(name);
            } else {
                coverage.onRequested(name);
                var unused = answer.whenComplete((value, failure) -> onAnswer(name, node, value, failure));
            }
        } catch (Exception | AssertionError e) {
            onFailure(name, node, e);
        } finally {
            watchdog.cancel();
        }
    }

    private void onAnswer(String name, Node node, @Nullable Object value, @Nullable Throwable failure) {
        // A process that died inside a task finishes it, but no client would hear of that.
        if (node.crashed()) {
            return;
        }
        coverage.onAnswered(name);
        if (failure != null) {
            onFailure(name, node, failure);
            return;
        }
        coverage.onPerformed(name);
        answers.computeIfAbsent(name, key -> new ArrayList<>()).add(value);
        world.tell(
                node.host(),
                () -> "answers \"" + name + "\""
                        + (value == null ? "" : ": " + Text.line(Differences.show(value), ANSWER_CHARS)));
    }

    private void onFailure(String name, Node node, Throwable failure) {
        Throwable cause = Checks.unwrap(failure);
        if (cause instanceof HasseException || cause instanceof CancellationException) {
            coverage.onSkipped(name);
            world.tell(
                    node.host(),
                    () -> "gives up on \"" + name + "\", with "
                            + cause.getClass().getSimpleName());
        } else {
            checks.threw("the action \"" + name + "\"", " at " + node.host(), cause);
        }
    }
}
