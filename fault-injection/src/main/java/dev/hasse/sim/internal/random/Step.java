package dev.hasse.sim.internal.random;

/**
 * One action or fault, and the wait that follows it. It has randomness of its own, so that it does the same when other
 * steps are taken away.
 *
 * @param move its place in the run's {@link Moves}
 * @param key with the run's seed, it seeds the step's choices
 * @param host where it happens; if it cannot happen there, the next member by name stands in
 */
public record Step(int move, int key, String host, long gapNanos) {
    public Step withMove(int other) {
        return new Step(other, key, host, gapNanos);
    }

    public Step withHost(String other) {
        return new Step(move, key, other, gapNanos);
    }

    public Step withGap(long nanos) {
        return new Step(move, key, host, nanos);
    }
}
