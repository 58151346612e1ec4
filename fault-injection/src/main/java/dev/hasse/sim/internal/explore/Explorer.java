package dev.hasse.sim.internal.explore;

import dev.hasse.sim.Exploration;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.random.Outcome;
import dev.hasse.sim.internal.random.Profile;
import dev.hasse.sim.internal.random.RandomRun;
import dev.hasse.sim.internal.random.Scenario;
import dev.hasse.sim.internal.shrink.Budget;
import dev.hasse.sim.internal.shrink.Determinism;
import dev.hasse.sim.internal.shrink.Failure;
import dev.hasse.sim.internal.shrink.ReplayCode;
import dev.hasse.sim.internal.shrink.RunRecording;
import dev.hasse.sim.internal.shrink.Text;
import dev.hasse.sim.internal.world.World;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Function;

/** Runs the seeds of an {@link Exploration}, and turns the first failure into its error. */
public final class Explorer<S> {
    /** The first few seeds, and then one in so many, are run twice to see whether the service is deterministic. */
    private static final int FIRST_REPEATED = 3;

    private static final int REPEATED_EVERY = 25;

    private final Specification<S> specification;
    private final Function<byte[], String> payloads;
    private final Path traces;
    private final Coverage coverage;

    /** Only a run's first playing counts towards the coverage. */
    private final Scenario counted;

    private final Scenario uncounted;

    public Explorer(Specification<S> specification, Profile profile, Function<byte[], String> payloads, Path traces) {
        this.specification = specification;
        this.payloads = payloads;
        this.traces = traces;
        coverage = newCoverage();
        counted = new Scenario(profile, cluster -> new ServiceWorkload<>(specification, cluster, coverage));
        uncounted = new Scenario(profile, cluster -> new ServiceWorkload<>(specification, cluster, newCoverage()));
    }

    public Exploration.Report explore(long first, long last, Budget budget) {
        for (long done = 0; done <= last - first; done++) {
            if (Thread.currentThread().isInterrupted()) {
                throw new IllegalStateException("interrupted after " + Text.count(done, "seed"));
            }
            Outcome outcome =
                    new RandomRun(counted, first + done).listen(coverage).run();
            if (outcome.violation() != null) {
                throw error(outcome, budget);
            }
            if (done < FIRST_REPEATED || done % REPEATED_EVERY == 0) {
                checkRepeats(outcome);
            }
        }
        return coverage;
    }

    public Exploration.Report replay(String code) {
        Outcome outcome = new RandomRun(counted, ReplayCode.parse(uncounted, code))
                .listen(coverage)
                .run();
        if (outcome.violation() != null) {
            throw error(outcome, Budget.NONE);
        }
        return coverage;
    }

    private void checkRepeats(Outcome outcome) {
        Outcome again = new RandomRun(uncounted, outcome.played()).run();
        if (!again.repeats(outcome)) {
            throw notDeterministic(outcome.violation() == null ? again : outcome);
        }
    }

    private AssertionError error(Outcome found, Budget budget) {
        Violation violation = found.violation();
        if (violation != null && World.OWN_THREAD.equals(violation.check())) {
            return new AssertionError(Failure.headline(found), violation.cause());
        }
        if (budget.runs() > 0) {
            checkRepeats(found);
        }
        Failure failure = Failure.shrink(uncounted, found, budget);
        String code = failure.replayCode();
        // Tests that fail side by side must not share a file.
        String name = "seed-" + found.played().seed() + "-"
                + Integer.toHexString((code + Failure.headline(failure.outcome())).hashCode());
        Path file = traces.resolve(name + ".jsonl").toAbsolutePath();
        String report;
        String trace = "Draw it:  hasse trace view " + quoted(file.toString());
        try {
            RunRecording recording = new RunRecording(file, payloads);
            try {
                report = failure.report(payloads, recording);
            } finally {
                recording.finish();
            }
        } catch (IOException e) {
            report = failure.report(payloads, null);
            trace = "The trace could not be written: " + e;
        }
        return report == null
                ? notDeterministic(failure.outcome())
                : new AssertionError(report + "\nReplay:   .replay(\"" + code + "\")\n" + trace, failure.cause());
    }

    private AssertionError notDeterministic(Outcome outcome) {
        Violation violation = outcome.violation();
        Throwable cause = violation == null ? null : violation.cause();
        return new AssertionError(
                Determinism.explain(uncounted, outcome.played())
                        + (violation == null ? "" : "\nOne of the runs failed. " + Failure.headline(outcome)),
                cause);
    }

    private Coverage newCoverage() {
        return new Coverage(specification.actions().keySet());
    }

    private static String quoted(String path) {
        return path.matches("[\\w/.:\\\\-]+") ? path : "'" + path.replace("'", "'\\''") + "'";
    }
}
