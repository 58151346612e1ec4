package dev.hasse.bench.internal.relations;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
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
                "Queries on two abstract events over 5 members, of %s and of %s events each (99.9%% intervals)"
                        .formatted(RelationQueries.FEW, many),
                "query",
                "small_ns",
                "small_error_ns",
                "large_ns",
                "large_error_ns",
                "ratio");
        for (String query : List.of("concurrentWith", "sixRelations", "allProxyRelations", "union")) {
            context.progress(query);
            Result<?> small = measure(query, false, many, context.quick());
            Result<?> large = measure(query, true, many, context.quick());
            table.row(
                    query,
                    small.getScore(),
                    small.getScoreError(),
                    large.getScore(),
                    large.getScoreError(),
                    large.getScore() / small.getScore());
        }
        return List.of(table);
    }

    private static Result<?> measure(String query, boolean large, String many, boolean quick) throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(quick ? 10 : 300);
        return new Runner(new OptionsBuilder()
                        .include(Pattern.quote(RelationQueries.class.getName() + "." + query) + "$")
                        .param("large", Boolean.toString(large))
                        .param("largeSize", many)
                        .mode(Mode.AverageTime)
                        .timeUnit(TimeUnit.NANOSECONDS)
                        .forks(quick ? 0 : 2)
                        .warmupIterations(quick ? 0 : 6)
                        .warmupTime(iteration)
                        .measurementIterations(quick ? 1 : 6)
                        .measurementTime(iteration)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .runSingle()
                .getPrimaryResult();
    }
}
