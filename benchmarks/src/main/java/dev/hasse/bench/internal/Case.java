package dev.hasse.bench.internal;

import java.util.List;

/**
 * One thing to measure. Annotate it with picocli's {@code @Command}, give it {@code @Option} fields if it needs any, and
 * list it among the subcommands of {@link Bench}.
 */
public interface Case {
    /** Throws if a run's outcome was wrong: a figure is only reported for work that was verified. */
    List<Table> run(Context context) throws Exception;
}
