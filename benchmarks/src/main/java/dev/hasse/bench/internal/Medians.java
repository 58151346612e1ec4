package dev.hasse.bench.internal;

import java.util.List;
import java.util.function.ToDoubleFunction;

public final class Medians {
    private Medians() {}

    public static <T> double median(List<T> runs, ToDoubleFunction<T> figure) {
        double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
