package dev.hasse.sim.internal.random;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.Fault;
import dev.hasse.sim.internal.check.Promise;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.random.Profile.Durability;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.sim.internal.shrink.Budget;
import dev.hasse.sim.internal.shrink.Failure;
import dev.hasse.sim.internal.shrink.ReplayCode;
import dev.hasse.sim.internal.shrink.RunRecording;
import dev.hasse.sim.internal.shrink.Text;
import dev.hasse.sim.internal.world.Node;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A failure gives its seed and the command that replays it. */
class RandomRunTest {
    @Test
    void aFewHundredSeedsRunCleanAndReachEveryRarePath() {
        assertThat(run(1, 300, Mix.ALL).pathsNeverReached()).isEmpty();
    }

    @Test
    @Tag("slow")
    void aFewThousandMoreRunClean() {
        assertThat(run(301, 3000, Mix.ALL).runs()).isEqualTo(3000);
        assertThat(run(1, 1000, Mix.DURABLE).runs()).isEqualTo(1000);
    }

    @Test
    void watchingARunDoesNotChangeIt() {
        for (long seed = 1; seed <= 10; seed++) {
            assertThat(new RandomRun(Mix.ALL.scenario(), seed)
                            .timeline(line -> {})
                            .run()
                            .totals()
                            .digest())
                    .as("seed %d", seed)
                    .isEqualTo(new RandomRun(Mix.ALL.scenario(), seed)
                            .run()
                            .totals()
                            .digest());
        }
    }

    @Test
    void aRunThatIsRecordedOrReplayedFromItsCodeIsTheSameRun(@TempDir Path directory) throws IOException {
        Scenario scenario = Mix.ALL.scenario();
        for (long seed = -3; seed <= 3; seed++) {
            Outcome drawn = new RandomRun(scenario, seed).run();
            Script script = ReplayCode.parse(scenario, ReplayCode.of(scenario, drawn.played()));
            RunRecording recording = new RunRecording(directory.resolve(seed + ".jsonl"), Text::payload);
            Outcome again = new RandomRun(scenario, script).record(recording).run();
            recording.finish();

            assertThat(again.played()).isEqualTo(drawn.played());
            assertThat(again.repeats(drawn)).as("seed %d", seed).isTrue();
        }
    }

    @Test
    @Tag("slow")
    void runsWithAnySetOfFaultsRunClean() {
        for (long seed = 1; seed <= 300; seed++) {
            SeededRandom random = new SeededRandom(seed);
            Set<Fault> faults = Stream.of(Fault.values())
                    .filter(fault -> random.chance(0.6))
                    .collect(Collectors.toSet());
            Scenario scenario = new Scenario(new Profile(1, 5, 200, faults, Durability.SOME_RUNS), TestWorkload::new);
            Outcome outcome = new RandomRun(scenario, seed).run();
            if (outcome.violation() != null) {
                throw new AssertionError(faults + "\n"
                        + Failure.shrink(scenario, outcome, Budget.USUAL).report(Text::payload, null));
            }
        }
    }

    /** Stands in for a bug in the protocol that shows whenever a reset hands a message back. */
    @Test
    void aBrokenPromiseOfHassesIsShrunkToAFewSteps() {
        Scenario broken = new Scenario(Mix.PLAIN.scenario().profile(), FailsOnHandingBack::new);
        Outcome found = LongStream.rangeClosed(1, 50)
                .mapToObj(seed -> new RandomRun(broken, seed).run())
                .filter(outcome -> outcome.violation() != null)
                .findFirst()
                .orElseThrow();

        Failure failure = Failure.shrink(broken, found, Budget.USUAL);

        assertThat(failure.outcome().played().steps()).hasSizeBetween(1, 4);
        assertThat(failure.outcome().played().hosts()).hasSize(2);
        assertThat(failure.forCommand(Mix.PLAIN))
                .contains("P6 No silent loss is broken", "is handed back m")
                .contains("bin/hasse simulate --mix plain --replay " + failure.replayCode() + " --timeline");
    }

    private record FailsOnHandingBack(Cluster cluster, Workload usual) implements Workload {
        FailsOnHandingBack(Cluster cluster) {
            this(cluster, new TestWorkload(cluster));
        }

        @Override
        public void addTo(Moves moves) {
            usual.addTo(moves);
        }

        @Override
        public void start(String host, CausalGroup.Builder member, SeededRandom random) {
            usual.start(host, member, random);
        }

        @Override
        public void endFaults() {
            usual.endFaults();
        }

        @Override
        public void finish(LivenessPhase liveness) {
            for (Node node : cluster.up()) {
                long count = node.status().counters().get("handed_back_messages");
                if (count > 0) {
                    cluster.world.fail(new Violation(Promise.NO_SILENT_LOSS, node.host() + " lost " + count));
                }
            }
        }
    }

    private static Totals run(long first, int count, Mix mix) {
        Totals totals = new Totals();
        for (long seed = first; seed < first + count; seed++) {
            Outcome outcome = new RandomRun(mix.scenario(), seed).run();
            if (outcome.violation() != null) {
                throw new AssertionError(
                        Failure.shrink(mix.scenario(), outcome, Budget.USUAL).forCommand(mix),
                        outcome.violation().cause());
            }
            totals.add(outcome.totals());
        }
        return totals;
    }
}
