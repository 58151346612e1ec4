package dev.hasse.sim.internal.random;

import dev.hasse.sim.internal.schedule.SeededRandom;
import java.util.ArrayList;
import java.util.List;

/** The steps of a run while they are drawn, which is before it starts. */
final class Draft {
    private final Plan plan;
    private final Moves moves;
    private final SeededRandom random;
    private final List<Step> steps = new ArrayList<>();
    private String host;

    Draft(Plan plan, Moves moves, SeededRandom random) {
        this.plan = plan;
        this.moves = moves;
        this.random = random;
        host = plan.hosts().get(0);
    }

    SeededRandom random() {
        return random;
    }

    /** Sets where the following steps happen. */
    Draft at(String next) {
        host = next;
        return this;
    }

    Draft add(int move) {
        steps.add(new Step(move, steps.size(), host, 0));
        return this;
    }

    /** Adds one of the application's actions. */
    Draft addAction() {
        moves.drawAction(this);
        return this;
    }

    /** Lengthens the wait after the last step. */
    Draft waitFor(long nanos) {
        Step last = steps.get(steps.size() - 1);
        steps.set(steps.size() - 1, last.withGap(last.gapNanos() + nanos));
        return this;
    }

    /** Draws the plan's number of moves, and returns all the steps. */
    List<Step> complete() {
        for (int drawn = 0; drawn < plan.steps(); drawn++) {
            moves.drawAny(at(random.pick(plan.hosts())));
            waitFor(gapNanos());
        }
        return steps;
    }

    /**
     * The time between two moves: mostly within a round trip, so that events overlap, and sometimes long enough for a
     * timeout to fire.
     */
    private long gapNanos() {
        double kind = random.fraction();
        if (kind < 0.65) {
            return random.between(0, 2 * plan.delayNanos());
        }
        if (kind < 0.96) {
            return random.logUniform(plan.delayNanos(), plan.suspectNanos() / 3);
        }
        return random.between(plan.suspectNanos() / 2, Math.min(plan.evictNanos(), 4 * plan.suspectNanos()) * 3 / 2);
    }
}
