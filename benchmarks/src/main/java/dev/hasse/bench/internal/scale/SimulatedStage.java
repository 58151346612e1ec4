package dev.hasse.bench.internal.scale;

import dev.hasse.Group;
import dev.hasse.sim.Simulation;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** A simulated mesh whose frames take a millisecond on average. Its checker watches every step. */
final class SimulatedStage implements Stage {
    static final long MEAN_DELAY_NANOS = 1_000_000;

    private final Simulation simulation = Simulation.create(1);

    SimulatedStage() {
        simulation.delay(Duration.ofNanos(MEAN_DELAY_NANOS / 2), Duration.ofNanos(MEAN_DELAY_NANOS * 3 / 2));
    }

    @Override
    public Group addMember(int index) {
        return Stage.build(simulation.member(Crowd.name(index)));
    }

    @Override
    public long nowNanos() {
        return simulation.elapsed().toNanos();
    }

    @Override
    public void runUntil(long nanos) {
        simulation.runFor(Duration.ofNanos(Math.max(0, nanos - nowNanos())));
    }

    @Override
    public void runUntil(String what, BooleanSupplier condition) {
        simulation.runUntil(condition);
    }

    @Override
    public long writtenBytes(Crowd crowd) {
        return crowd.sum("sent_frame_bytes");
    }

    /** Crashes every tenth member, and returns the time until the rest have evicted them and emptied their logs. */
    long nanosToSettleAfterALoss(int members) {
        long startNanos = nowNanos();
        for (int index = 0; index < members; index += 10) simulation.crash(Crowd.name(index));
        simulation.settle();
        return nowNanos() - startNanos;
    }

    @Override
    public void close() {
        simulation.close();
    }
}
