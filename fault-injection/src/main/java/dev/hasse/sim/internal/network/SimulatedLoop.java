package dev.hasse.sim.internal.network;

import dev.hasse.sim.internal.schedule.Scheduler;
import dev.hasse.sim.internal.schedule.Strand;
import dev.hasse.spi.Loop;

/** A strand as a transport's loop. Each has an origin of its own, so that comparing two members' clocks shows. */
final class SimulatedLoop implements Loop {
    private final Scheduler scheduler;
    private final Strand strand;
    private final long originNanos;

    SimulatedLoop(Scheduler scheduler, Strand strand, long originNanos) {
        this.scheduler = scheduler;
        this.strand = strand;
        this.originNanos = originNanos;
    }

    @Override
    public void execute(Runnable task) {
        strand.execute(task);
    }

    @Override
    public Timer schedule(Runnable task, long delayNanos) {
        if (!inLoop()) {
            throw new IllegalStateException("timers are set only on the loop");
        }
        return new Pending(task, delayNanos);
    }

    @Override
    public boolean inLoop() {
        return strand.isRunning();
    }

    @Override
    public long nanoTime() {
        return originNanos + scheduler.nowNanos();
    }

    private final class Pending implements Timer {
        private final Scheduler.Alarm alarm;
        private boolean cancelled;

        Pending(Runnable task, long delayNanos) {
            alarm = scheduler.after(delayNanos, () -> strand.execute(() -> runUnlessCancelled(task)));
        }

        @Override
        public void cancel() {
            cancelled = true;
            alarm.cancel();
        }

        private void runUnlessCancelled(Runnable task) {
            if (!cancelled) {
                task.run();
            }
        }
    }
}
