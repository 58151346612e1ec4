package dev.hasse.bench.internal.relations;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.openjdk.jmh.util.ListStatistics;
import picocli.CommandLine.Command;

@Command(name = "relations", description = "Queries on abstract events of ten and of a million events, under JMH.")
public final class RelationsCase implements Case {
    @Override
    public List<Table> run(Context context) throws RunnerException {
        if (context.quick()) {
            // JMH allows one run per machine, which would make two builds fail each other.
            System.setProperty("jmh.ignoreLock", "true");
        }
        String many = context.quick() ? "1000" : RelationQueries.MANY;
        Table table = new Table(
                "Queries on two abstract events over 5 members, of %s and of %s events each (medians)"
                        .formatted(RelationQueries.FEW, many),
                "query",
                "small_ns",
                "large_ns",
                "ratio");
        for (String query : List.of("concurrentWith", "sixRelations", "allProxyRelations", "union")) {
            context.progress(query);
            ListStatistics small = new ListStatistics();
            ListStatistics large = new ListStatistics();
            // In turns, so that a change in the machine's speed meets both sizes.
            for (int round = 0; round < (context.quick() ? 1 : 3); round++) {
                scores(runFork(query, false, many, context.quick())).forEach(small::addValue);
                scores(runFork(query, true, many, context.quick())).forEach(large::addValue);
            }
            double smallNanos = small.getPercentile(50);
            double largeNanos = large.getPercentile(50);
            table.row(query, smallNanos, largeNanos, largeNanos / smallNanos);
        }
        return List.of(table);
    }

    private static DoubleStream scores(RunResult run) {
        return run.getAggregatedResult().getIterationResults().stream()
                .mapToDouble(iteration -> iteration.getPrimaryResult().getScore());
    }

    private static RunResult runFork(String query, boolean large, String many, boolean quick) throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(quick ? 10 : 200);
        return new Runner(new OptionsBuilder()
                        .include(Pattern.quote(RelationQueries.class.getName() + "." + query) + "$")
                        .param("large", Boolean.toString(large))
                        .param("largeSize", many)
                        .mode(Mode.AverageTime)
                        .timeUnit(TimeUnit.NANOSECONDS)
                        .forks(quick ? 0 : 1)
                        .warmupIterations(quick ? 0 : 5)
                        .warmupTime(iteration)
                        .measurementIterations(quick ? 1 : 5)
                        .measurementTime(iteration)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle();
    }
}
