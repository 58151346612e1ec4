package dev.hasse.sim.internal.shrink;

import static java.util.Objects.requireNonNull;

import dev.hasse.Recorder;
import dev.hasse.sim.internal.check.Describe;
import dev.hasse.sim.internal.check.Promise;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.random.Mix;
import dev.hasse.sim.internal.random.Outcome;
import dev.hasse.sim.internal.random.RandomRun;
import dev.hasse.sim.internal.random.Scenario;
import dev.hasse.sim.internal.random.Script;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A failed run, shrunk and put into words. */
public final class Failure {
    /** With the caller's lines about replaying and drawing, a report about an application has at most 60. */
    private static final int LINES = 56;

    private static final int VERDICT_LINES = 16;
    private static final int LEAST_STORY_LINES = 36;
    private static final int LINE_CHARS = 300;

    private final Scenario scenario;
    private final Outcome outcome;
    private final String size;

    private Failure(Scenario scenario, Outcome outcome, String size) {
        this.scenario = scenario;
        this.outcome = outcome;
        this.size = size;
    }

    public static Failure shrink(Scenario scenario, Outcome found, Budget budget) {
        if (budget.runs() == 0) {
            return new Failure(scenario, found, "The run has " + size(found.played()) + ":");
        }
        Shrinker shrinker = new Shrinker(scenario, found, budget);
        Outcome shrunk = shrinker.shrink();
        return new Failure(
                scenario,
                shrunk,
                "Shrunk to " + size(shrunk.played()) + ", from " + size(found.played()) + ", in "
                        + Text.count(shrinker.runs(), "run")
                        + (shrinker.exhausted() ? ", when the budget for shrinking ran out:" : ":"));
    }

    /** Returns the first line of a report, without playing anything. */
    public static String headline(Outcome failed) {
        return verdict(failed.played(), requireNonNull(failed.violation()), text -> text)
                .get(0);
    }

    public Outcome outcome() {
        return outcome;
    }

    public @Nullable Throwable cause() {
        return requireNonNull(outcome.violation()).cause();
    }

    public String replayCode() {
        return ReplayCode.of(scenario, outcome.played());
    }

    /** Plays the run once more, to tell it. Returns null if it went differently this time. */
    public @Nullable String report(Function<byte[], String> payloads, @Nullable Recorder recorder) {
        RandomRun run = new RandomRun(scenario, outcome.played());
        Narrative narrative = new Narrative(run::nowNanos, payloads);
        if (recorder != null) {
            run.record(recorder);
        }
        if (!run.listen(narrative).run().repeats(outcome)) {
            return null;
        }
        List<String> lines =
                new ArrayList<>(verdict(outcome.played(), requireNonNull(outcome.violation()), narrative::relabel));
        lines.add("");
        lines.add(size);
        lines.addAll(narrative.lines(Math.max(LEAST_STORY_LINES, LINES - lines.size() - 2)));
        lines.add("");
        lines.add("Settings: " + String.join(", ", run.settings()));
        return String.join("\n", lines);
    }

    /** Returns the report of one of Hasse's own runs, with the commands that play it again. */
    public String forCommand(Mix mix) {
        String report = report(Text::payload, null);
        String command = "bin/hasse simulate"
                + (mix == Mix.ALL ? "" : " --mix " + mix.name().toLowerCase(Locale.ROOT));
        String replay = command + " --replay " + replayCode();
        return (report == null ? headline(outcome) + "\nThe run did not repeat, which is a bug in itself." : report)
                + "\nReplay:   " + replay + " --timeline"
                + "\nDraw it:  " + replay + " --record run.jsonl; bin/hasse trace view run.jsonl"
                + "\nUnshrunk: " + command + " --seed " + outcome.played().seed() + " --timeline";
    }

    private static List<String> verdict(Script script, Violation violation, Function<String, String> relabel) {
        String seed = "Seed " + script.seed() + ": ";
        if (violation.promise() != Promise.APPLICATION) {
            return (seed + violation).lines().toList();
        }
        List<String> lines = new ArrayList<>();
        relabel.apply(violation.what()).lines().filter(line -> !line.isBlank()).forEach(lines::add);
        Throwable cause = violation.cause();
        if (cause != null && !Describe.origin(cause).isEmpty()) {
            lines.add("thrown at " + Describe.origin(cause));
        }
        lines.addAll(violation.evidence());
        List<String> verdict = new ArrayList<>();
        for (String line : Text.shorten(lines, VERDICT_LINES)) {
            verdict.add((verdict.isEmpty() ? seed : "    ") + Text.line(line, LINE_CHARS));
        }
        return verdict.isEmpty() ? List.of(seed + "an assertion failed") : verdict;
    }

    private static String size(Script script) {
        return Text.count(script.steps().size(), "step") + " of "
                + Text.count(script.hosts().size(), "member");
    }
}
