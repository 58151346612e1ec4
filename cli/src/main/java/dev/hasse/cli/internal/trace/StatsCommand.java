package dev.hasse.cli.internal.trace;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hasse.trace.Execution;
import dev.hasse.trace.Statistics;
import dev.hasse.trace.Trace;
import dev.hasse.trace.internal.Printable;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;

@Command(name = "stats", description = "Count hosts, events, edges, and ordered and concurrent pairs.")
final class StatsCommand extends ReadingCommand {
    @Override
    void run(Trace trace) throws IOException {
        List<Execution> executions = trace.executions();
        if (json) {
            JsonOutput.print(out(), generator -> write(executions, generator));
            return;
        }
        for (int i = 0; i < executions.size(); i++) {
            String name = executions.get(i).name();
            if (i > 0) out().println();
            if (executions.size() > 1 || !name.isEmpty()) {
                out().println("Execution " + (firstExecution() + i)
                        + (name.isEmpty() ? "" : ": " + Printable.of(name)));
            }
            print(executions.get(i).statistics());
        }
    }

    private void print(Statistics figures) {
        long pairs = Math.max(1, figures.orderedPairs() + figures.concurrentPairs());
        print("hosts", figures.hosts(), "");
        print("events", figures.events(), "");
        print("edges", figures.edges(), "");
        print("  between hosts", figures.crossEdges(), "");
        print("ordered pairs", figures.orderedPairs(), "");
        print(
                "concurrent pairs",
                figures.concurrentPairs(),
                String.format(Locale.ROOT, "  (%.1f%%)", 100.0 * figures.concurrentPairs() / pairs));
        print("longest chain", figures.longestChain(), "");
    }

    private void print(String label, long value, String remark) {
        out().printf(Locale.ROOT, "%-16s %,15d%s%n", label, value, remark);
    }

    private void write(List<Execution> executions, JsonGenerator generator) throws IOException {
        generator.writeStartArray();
        for (int i = 0; i < executions.size(); i++) {
            Statistics figures = executions.get(i).statistics();
            generator.writeStartObject();
            generator.writeNumberField("execution", firstExecution() + i);
            generator.writeStringField("name", executions.get(i).name());
            generator.writeNumberField("hosts", figures.hosts());
            generator.writeNumberField("events", figures.events());
            generator.writeNumberField("edges", figures.edges());
            generator.writeNumberField("crossEdges", figures.crossEdges());
            generator.writeNumberField("orderedPairs", figures.orderedPairs());
            generator.writeNumberField("concurrentPairs", figures.concurrentPairs());
            generator.writeNumberField("longestChain", figures.longestChain());
            generator.writeEndObject();
        }
        generator.writeEndArray();
    }
}
