package dev.hasse.sim.internal.shrink;

import dev.hasse.sim.internal.random.Feature;
import dev.hasse.sim.internal.random.Outcome;
import dev.hasse.sim.internal.random.RandomRun;
import dev.hasse.sim.internal.random.Scenario;
import dev.hasse.sim.internal.random.Script;
import dev.hasse.sim.internal.random.Step;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Edits a failed run's script for as long as it fails in the same way (delta debugging). Every edit that is kept makes
 * it smaller: fewer steps, members or features, a simpler move, or a shorter wait.
 */
final class Shrinker {
    /** How many other timings are tried, when no edit works with the present one. */
    private static final int OTHER_TIMINGS = 3;

    /** Up to this length, it is affordable to try each pair of steps and other timings. */
    private static final int SHORT_SCRIPT = 16;

    private static final long MICROSECOND = 1000;

    private final Scenario scenario;
    private final Budget budget;
    private final long startNanos = System.nanoTime();
    private final Set<Script> tried = new HashSet<>();
    private Outcome best;
    private int kept;
    private boolean exhausted;

    Shrinker(Scenario scenario, Outcome failed, Budget budget) {
        this.scenario = scenario;
        this.budget = budget;
        best = failed;
    }

    Outcome shrink() {
        // Each stage is tried only when the cheaper ones before it have nothing left to do.
        List<Runnable> stages = List.of(this::simplify, this::shortenWaits, this::removePairs, this::changeTiming);
        for (int stage = 0; stage < stages.size() && !exhausted; ) {
            int before = kept;
            stages.get(stage).run();
            stage = kept == before ? stage + 1 : 0;
        }
        return best;
    }

    int runs() {
        return tried.size();
    }

    /** Tells whether the budget ran out before the edits did. */
    boolean exhausted() {
        return exhausted;
    }

    private void simplify() {
        steps().stream()
                .map(Step::move)
                .distinct()
                .toList()
                .forEach(move -> accept(script().withSteps(without(step -> step.move() == move, true))));
        removeFeatures();
        removeHosts();
        removeRanges();
        simplifyMoves();
    }

    private void removeFeatures() {
        if (!accept(script().without(Set.of(Feature.values())))) {
            for (Feature feature : Feature.values()) {
                Set<Feature> without = new HashSet<>(script().without());
                without.add(feature);
                accept(script().without(without));
            }
        }
    }

    /** A member goes with its steps, or hands them to another. */
    private void removeHosts() {
        List<String> hosts = script().hosts();
        for (int index = hosts.size() - 1; index >= 0 && script().hosts().size() > 1; index--) {
            String host = hosts.get(index);
            Script fewer = script().withHosts(script().hosts().stream()
                    .filter(other -> !other.equals(host))
                    .toList());
            boolean gone = accept(fewer.withSteps(without(step -> step.host().equals(host), true)));
            for (String heir : fewer.hosts()) {
                gone = gone
                        || accept(fewer.withSteps(fewer.steps().stream()
                                .map(step -> step.host().equals(host) ? step.withHost(heir) : step)
                                .toList()));
            }
        }
    }

    private void removeRanges() {
        for (int size = Integer.highestOneBit(Math.max(1, steps().size() / 2)); size > 0; size /= 2) {
            for (int end = steps().size(); end > 0; end = Math.min(end - size, steps().size())) {
                remove(steps().subList(Math.max(0, end - size), end), script().timing());
            }
        }
    }

    private void simplifyMoves() {
        RandomRun run = new RandomRun(scenario, script());
        for (int index = 0; index < steps().size(); index++) {
            OptionalInt simpler = run.simplerThan(steps().get(index).move());
            if (simpler.isPresent()) {
                replace(index, steps().get(index).withMove(simpler.getAsInt()));
            }
        }
    }

    /** Actions with no wait between them are concurrent, which often makes the fault before them needless. */
    private void shortenWaits() {
        for (int index = 0; index < steps().size(); index++) {
            Step step = steps().get(index);
            for (long gap : shorterThan(step.gapNanos())) {
                if (replace(index, step.withGap(gap))) {
                    break;
                }
            }
        }
    }

    /** Returns round waits below this one, shortest first. */
    private static List<Long> shorterThan(long nanos) {
        long unit = MICROSECOND;
        while (unit <= nanos / 10) {
            unit *= 10;
        }
        return List.of(0L, unit / 100, unit / 10, unit, 2 * unit, nanos / unit * unit).stream()
                .filter(gap -> gap < nanos && gap % MICROSECOND == 0)
                .toList();
    }

    /** Some steps go only together, such as a crash and the start after it. */
    private void removePairs() {
        List<Step> steps = steps();
        for (int second = 1; second < steps.size() && steps.size() <= SHORT_SCRIPT; second++) {
            for (int first = 0; first < second; first++) {
                if (remove(List.of(steps.get(first), steps.get(second)), script().timing())) {
                    return;
                }
            }
        }
    }

    /** A step may be needed only because it shifts the random delays that follow it. */
    private void changeTiming() {
        List<Step> steps = steps();
        for (int timing = 0; timing <= OTHER_TIMINGS; timing++) {
            for (Step step : steps) {
                if (remove(List.of(step), timing)) {
                    return;
                }
            }
            int before = kept;
            if (timing != script().timing()) {
                // The features and members that are left may be needed for the same reason.
                Outcome present = best;
                best = new Outcome(script().withTiming(timing), best.violation(), best.totals());
                removeFeatures();
                removeHosts();
                best = kept == before ? present : best;
            }
            if (kept != before) {
                return;
            }
        }
    }

    private boolean remove(List<Step> gone, int timing) {
        Set<Step> set = Set.copyOf(gone);
        Script script = script().withTiming(timing);
        return accept(script.withSteps(without(set::contains, true)))
                || accept(script.withSteps(without(set::contains, false)));
    }

    /** @param keepTimes whether a removed step's wait goes to the step before it, so that the later ones stay in place */
    private List<Step> without(Predicate<Step> gone, boolean keepTimes) {
        List<Step> left = new ArrayList<>();
        for (Step step : steps()) {
            if (!gone.test(step)) {
                left.add(step);
            } else if (keepTimes && !left.isEmpty()) {
                Step last = left.remove(left.size() - 1);
                left.add(last.withGap(last.gapNanos() + step.gapNanos()));
            }
        }
        return left;
    }

    private boolean replace(int index, Step step) {
        List<Step> steps = new ArrayList<>(steps());
        steps.set(index, step);
        return accept(script().withSteps(steps));
    }

    private boolean accept(Script candidate) {
        if (exhausted || candidate.equals(script()) || tried.contains(candidate)) {
            return false;
        }
        exhausted = tried.size() >= budget.runs()
                || Duration.ofNanos(System.nanoTime() - startNanos).compareTo(budget.time()) >= 0;
        if (exhausted) {
            return false;
        }
        tried.add(candidate);
        Outcome outcome = new RandomRun(scenario, candidate).run();
        if (!outcome.endsLike(best)) {
            return false;
        }
        best = outcome;
        kept++;
        return true;
    }

    private Script script() {
        return best.played();
    }

    private List<Step> steps() {
        return script().steps();
    }
}
