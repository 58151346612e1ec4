package dev.hasse.cli.internal.trace;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hasse.trace.Trace;
import dev.hasse.trace.TraceException;
import dev.hasse.trace.TraceProblem;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;

@Command(name = "check", description = "Report damaged entries and impossible clocks, earliest first.")
final class CheckCommand extends ReadingCommand {
    @Override
    void run(Trace trace) throws IOException {
        if (json) print(List.of(), 0, trace.warnings());
        else trace.executions().forEach(execution -> out().println("ok: " + execution));
    }

    @Override
    void reportFailure(TraceException failure) throws IOException {
        super.reportFailure(failure);
        if (json) print(failure.errors(), failure.errorCount(), failure.warnings());
    }

    private void print(List<TraceProblem> errors, long errorCount, List<TraceProblem> warnings) throws IOException {
        JsonOutput.print(out(), generator -> {
            generator.writeStartObject();
            generator.writeBooleanField("ok", errorCount == 0);
            generator.writeNumberField("errorCount", errorCount);
            write(generator, "errors", errors);
            write(generator, "warnings", warnings);
            generator.writeEndObject();
        });
    }

    private static void write(JsonGenerator generator, String field, List<TraceProblem> problems) throws IOException {
        generator.writeArrayFieldStart(field);
        for (TraceProblem problem : problems) {
            generator.writeStartObject();
            generator.writeStringField("file", problem.file());
            generator.writeNumberField("line", problem.line());
            generator.writeStringField("message", problem.message());
            generator.writeEndObject();
        }
        generator.writeEndArray();
    }
}
