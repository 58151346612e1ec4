package dev.hasse.cli.internal;

import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import picocli.CommandLine.Unmatched;

/** Lists the benchmarks in the help. {@code bin/hasse} runs them from their own jar, so it never comes here. */
@Command(name = "bench", description = "Measure Hasse beside its peers (from a checkout: bin/hasse bench).")
final class BenchCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Unmatched
    List<String> arguments = new ArrayList<>();

    @Override
    public void run() {
        throw new ParameterException(
                spec.commandLine(), "the benchmarks are not in this jar; run bin/hasse bench in a checkout");
    }
}
