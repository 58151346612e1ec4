package dev.hasse.sim.internal.check;

import java.util.Arrays;

/** For each incarnation, by its index, how many of its events lie behind the cut. */
final class Cut {
    private int[] counts;

    Cut() {
        this(new int[0]);
    }

    private Cut(int[] counts) {
        this.counts = counts;
    }

    int size() {
        return counts.length;
    }

    int get(int index) {
        return index < counts.length ? counts[index] : 0;
    }

    boolean covers(Fact fact) {
        return get(fact.owner.index) >= fact.sequence;
    }

    void raise(int index, int count) {
        if (count > get(index)) {
            grow(index + 1);
            counts[index] = count;
        }
    }

    void absorb(Cut other) {
        grow(other.counts.length);
        for (int i = 0; i < other.counts.length; i++) {
            counts[i] = Math.max(counts[i], other.counts[i]);
        }
    }

    Cut copy() {
        return new Cut(counts.clone());
    }

    private void grow(int size) {
        if (size > counts.length) {
            counts = Arrays.copyOf(counts, size);
        }
    }
}
