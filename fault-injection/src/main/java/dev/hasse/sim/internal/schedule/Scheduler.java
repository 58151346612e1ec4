package dev.hasse.sim.internal.schedule;

import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Runs actions in the order of their simulated time, and in the order of their scheduling within one instant. */
public final class Scheduler {
    private final PriorityQueue<Alarm> alarms = new PriorityQueue<>();
    private final Dice dice;
    private long nowNanos;
    private long scheduled;
    private long steps;
    private boolean halted;
    private @Nullable Strand running;

    public Scheduler(Dice dice) {
        this.dice = dice;
    }

    public long nowNanos() {
        return nowNanos;
    }

    public long steps() {
        return steps;
    }

    public Alarm after(long delayNanos, Runnable action) {
        Alarm alarm = new Alarm(deadline(delayNanos), scheduled++, action);
        alarms.add(alarm);
        return alarm;
    }

    /**
     * Runs until the condition holds, and returns false if the time ran out first. An action may call this to wait;
     * its strand is blocked meanwhile, and the others go on.
     */
    public boolean runUntil(BooleanSupplier condition, long timeoutNanos) {
        long deadline = deadline(timeoutNanos);
        Strand waiting = enter(null);
        try {
            while (!condition.getAsBoolean()) {
                if (halted) {
                    return false;
                }
                Alarm next = alarms.peek();
                if (next == null || next.dueNanos > deadline) {
                    nowNanos = Math.max(nowNanos, deadline);
                    return false;
                }
                alarms.remove();
                Runnable action = next.action;
                if (action != null) {
                    nowNanos = next.dueNanos;
                    steps++;
                    action.run();
                }
            }
            return true;
        } finally {
            running = waiting;
        }
    }

    /** Ends the run for good: every wait returns, and nothing more happens. */
    public void halt() {
        halted = true;
    }

    public boolean halted() {
        return halted;
    }

    @Nullable
    Strand running() {
        return running;
    }

    @Nullable
    Strand enter(@Nullable Strand strand) {
        Strand previous = running;
        running = strand;
        return previous;
    }

    Dice dice() {
        return dice;
    }

    private long deadline(long delayNanos) {
        // A quarter of the range is 73 years, which leaves room to add to any deadline.
        return Math.min(nowNanos + Math.min(Math.max(delayNanos, 0), Long.MAX_VALUE / 4), Long.MAX_VALUE / 2);
    }

    /** A scheduled action. */
    public static final class Alarm implements Comparable<Alarm> {
        private final long dueNanos;
        private final long rank;
        private @Nullable Runnable action;

        private Alarm(long dueNanos, long rank, Runnable action) {
            this.dueNanos = dueNanos;
            this.rank = rank;
            this.action = action;
        }

        public void cancel() {
            action = null;
        }

        @Override
        public int compareTo(Alarm other) {
            return dueNanos != other.dueNanos ? Long.compare(dueNanos, other.dueNanos) : Long.compare(rank, other.rank);
        }
    }
}
