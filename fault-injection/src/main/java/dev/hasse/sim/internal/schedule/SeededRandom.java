package dev.hasse.sim.internal.schedule;

import java.util.List;
import java.util.SplittableRandom;

/**
 * A reproducible random source. Every value is derived from {@code nextLong()} here, since the JDK's algorithms for
 * bounded values may change between versions.
 */
public final class SeededRandom {
    private final SplittableRandom random;

    public SeededRandom(long seed) {
        random = new SplittableRandom(seed);
    }

    /** Returns one of a family of independent generators, each of which can be made without the others. */
    public static SeededRandom keyed(long seed, long key) {
        return new SeededRandom(new SeededRandom(seed).nextLong() ^ key).fork();
    }

    /** Returns an independent generator: drawing more or fewer values from one does not change those of the other. */
    public SeededRandom fork() {
        return new SeededRandom(nextLong());
    }

    public long nextLong() {
        return random.nextLong();
    }

    public double fraction() {
        return (nextLong() >>> 11) * 0x1.0p-53;
    }

    public boolean chance(double probability) {
        return probability > 0 && fraction() < probability;
    }

    /** Both ends are included. */
    public long between(long least, long most) {
        return least >= most ? least : least + (nextLong() >>> 1) % (most - least + 1);
    }

    public int below(int bound) {
        return (int) between(0, bound - 1L);
    }

    /** Makes each order of magnitude between two positive bounds equally likely. */
    public long logUniform(long least, long most) {
        return (long) (least * StrictMath.pow((double) most / least, fraction()));
    }

    public <T> T pick(List<T> choices) {
        return choices.get(below(choices.size()));
    }
}
