package dev.hasse.bench.internal.race;

import static dev.hasse.bench.internal.Medians.median;

import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import dev.hasse.bench.internal.load.Cluster;
import dev.hasse.bench.internal.load.Usage;
import dev.hasse.bench.internal.peer.Contender;
import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;

/** One run in which every member sends as fast as it may. CPU and allocation are those of the whole group. */
record Flood(double thousandsPerSecond, double extraWireBytes, double cpuNanos, double allocatedBytes) {

    /** Races the contenders at each shape, and gives each rate as a ratio to the baseline's too. */
    static Table table(
            String title,
            Context context,
            Race race,
            List<Shape> shapes,
            List<Contender> contenders,
            Contender baseline)
            throws Exception {
        Table table = new Table(
                "%s (%s; ratio to %s; bytes and CPU per multicast)".formatted(title, race.placement, baseline),
                "members",
                "payload_bytes",
                "contender",
                "thousands_per_s",
                "slowest",
                "fastest",
                "ratio",
                "extra_wire_bytes",
                "cpu_ns",
                "allocated_bytes");
        for (Shape shape : shapes) {
            Map<Contender, List<Flood>> results = race.interleave(
                    context, contenders, shape.members(), (cluster, duration) -> measure(cluster, shape, duration));
            List<Flood> baselineRuns = results.get(baseline);
            double baselineRate = baselineRuns == null ? Double.NaN : median(baselineRuns, Flood::thousandsPerSecond);
            results.forEach((contender, runs) -> {
                DoubleSummaryStatistics rates =
                        runs.stream().mapToDouble(Flood::thousandsPerSecond).summaryStatistics();
                double rate = median(runs, Flood::thousandsPerSecond);
                table.row(
                        shape.members(),
                        shape.payloadBytes(),
                        contender.toString(),
                        rate,
                        rates.getMin(),
                        rates.getMax(),
                        rate / baselineRate,
                        median(runs, Flood::extraWireBytes),
                        median(runs, Flood::cpuNanos),
                        median(runs, Flood::allocatedBytes));
            });
        }
        return table;
    }

    private static Flood measure(Cluster cluster, Shape shape, Duration duration) throws Exception {
        long wireBytesBefore = cluster.wireBytes();
        Usage usageBefore = cluster.usage();
        long startNanos = System.nanoTime();
        double multicasts = (double) cluster.flood(duration, shape.payloadBytes());
        long elapsedNanos = System.nanoTime() - startNanos;
        Usage used = cluster.usage().minus(usageBefore);
        double bytesPerLink = (cluster.wireBytes() - wireBytesBefore) / multicasts / (shape.members() - 1);
        return new Flood(
                multicasts * 1e6 / elapsedNanos,
                bytesPerLink - shape.payloadBytes(),
                used.cpuNanos() / multicasts,
                used.allocatedBytes() / multicasts);
    }
}
