package dev.hasse.bench.internal.race;

import java.util.List;
import org.HdrHistogram.Histogram;

final class Latencies {
    private Latencies() {}

    static Histogram merged(List<Histogram> runs) {
        Histogram all = new Histogram(3);
        runs.forEach(all::add);
        return all;
    }

    static double micros(Histogram nanos, double percentile) {
        return nanos.getValueAtPercentile(percentile) / 1e3;
    }
}
