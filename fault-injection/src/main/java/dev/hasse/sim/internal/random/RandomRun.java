package dev.hasse.sim.internal.random;

import dev.hasse.Recorder;
import dev.hasse.sim.internal.check.Promise;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.schedule.Dice;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.sim.internal.world.World;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One whole run, drawn from its seed: faults and work first, and then the group must settle. */
public final class RandomRun {
    /** A hundred times what a large run takes; beyond it, members are answering each other without end. */
    private static final long MOST_STEPS = 30_000_000;

    private final Mix mix;
    private final Dice dice;
    private final Plan plan;
    private final World world;
    private @Nullable Recorder recorder;

    public RandomRun(long seed, Mix mix) {
        this.mix = mix;
        dice = new Dice(~seed);
        plan = Plan.draw(dice.fork(), mix);
        String option = mix == Mix.ALL ? "" : " --mix " + mix.name().toLowerCase(Locale.ROOT);
        world = new World(seed, plan.options(), "bin/hasse simulate --seed " + seed + option + " --timeline");
    }

    public RandomRun timeline(Consumer<String> out) {
        world.timeline.follow(out);
        return this;
    }

    /** Gives every process this recorder, which each of them closes. */
    public RandomRun record(Recorder recorder) {
        this.recorder = recorder;
        return this;
    }

    /** Returns what the run did, or throws an {@link AssertionError} that says what it broke. */
    public Totals run() {
        try {
            play();
            return Totals.of(world);
        } catch (RuntimeException e) {
            world.fail(new Violation(Promise.CONTRACT, "a call threw " + e, List.of(), e));
            throw e;
        } finally {
            for (Node node : world.running()) {
                world.timeline.detail(node.host(), () -> "ends as " + node.status());
            }
            world.close();
        }
    }

    private void play() {
        world.timeline.detail("PLAN", plan::toString);
        Cast cast = new Cast(world, plan, dice.fork(), recorder);
        Workload workload = new Workload(cast, dice.fork());
        Mischief mischief = new Mischief(world, plan, cast, workload, dice.fork());
        Ending ending = new Ending(world, plan, cast, dice.fork());
        Menu menu = new Menu(dice.fork());
        workload.addTo(menu, mix);
        mischief.addTo(menu, mix);
        watchForStorms();

        mischief.heal();
        begin(cast, mischief);
        for (int step = 1; step <= plan.steps(); step++) {
            menu.runOne();
            world.runFor(gapNanos());
            if (step % 32 == 0) {
                world.check();
            }
        }
        world.check();
        mischief.end();
        ending.settle();

        if (mix != Mix.CALM && dice.chance(0.2) && plan.retainsAProbe()) {
            ending.probePartition();
            mischief.heal();
            ending.settle();
        } else if (dice.chance(0.1)) {
            ending.probeCalm();
        }
    }

    private void begin(Cast cast, Mischief mischief) {
        if (mix != Mix.CALM && dice.chance(0.1)) {
            mischief.partition();
        }
        boolean together = dice.chance(0.3);
        for (String host :
                plan.hosts().subList(0, (int) dice.between(2, plan.hosts().size()))) {
            cast.start(host);
            world.runFor(together ? 0 : dice.spread(1000, plan.suspectNanos() / 2));
        }
        world.runFor(dice.between(0, plan.suspectNanos()));
    }

    /** Mostly within a round trip, so that events overlap; now and then long enough for a timer. */
    private long gapNanos() {
        double kind = dice.fraction();
        if (kind < 0.65) {
            return dice.between(0, 2 * plan.delayNanos());
        }
        if (kind < 0.96) {
            return dice.spread(plan.delayNanos(), plan.suspectNanos() / 3);
        }
        return dice.between(plan.suspectNanos() / 2, Math.min(plan.evictNanos(), 4 * plan.suspectNanos()) * 3 / 2);
    }

    private void watchForStorms() {
        if (world.scheduler.steps() > MOST_STEPS) {
            world.checker.report(new Violation(Promise.BOUNDED, "the members keep each other busy without end"));
        }
        world.scheduler.after(plan.suspectNanos() / 5, this::watchForStorms);
    }
}
