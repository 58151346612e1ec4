package dev.hasse.sim.internal.random;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.sim.internal.shrink.Budget;
import dev.hasse.sim.internal.shrink.Failure;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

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
