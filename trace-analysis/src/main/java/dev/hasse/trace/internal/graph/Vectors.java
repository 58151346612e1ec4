package dev.hasse.trace.internal.graph;

import java.util.Arrays;

/** Entry-wise arithmetic on vectors of one length. */
public final class Vectors {
    private Vectors() {}

    public static int sum(int[] vector) {
        int sum = 0;
        for (int entry : vector) sum += entry;
        return sum;
    }

    /** Returns the first index at which {@code a} exceeds {@code b}, or -1 if a ≤ b. */
    public static int firstExcess(int[] a, int[] b) {
        for (int i = 0; i < a.length; i++) {
            if (a[i] > b[i]) return i;
        }
        return -1;
    }

    /** Raises {@code target} to the supremum of both, and returns it. */
    public static int[] raise(int[] target, int[] other) {
        for (int i = 0; i < target.length; i++) target[i] = Math.max(target[i], other[i]);
        return target;
    }

    /** Lowers {@code target} to the infimum of both, and returns it. */
    public static int[] lower(int[] target, int[] other) {
        for (int i = 0; i < target.length; i++) target[i] = Math.min(target[i], other[i]);
        return target;
    }

    public static int[] filled(int length, int value) {
        int[] vector = new int[length];
        Arrays.fill(vector, value);
        return vector;
    }
}
