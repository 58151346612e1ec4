package dev.hasse.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.hasse.trace.internal.Printable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Whatever the bytes, a reader refuses them in printable words or returns a trace that survives its exports. */
class TraceFuzzTest {
    /** Run with JAZZER_FUZZ=1. Otherwise Jazzer's agent would slow every later test in this JVM. */
    @FuzzTest(maxDuration = "10m")
    @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = ".+")
    void read(byte[] input) throws IOException {
        check(input);
    }

    @Test
    void seedsAndFindingsStillPass() throws IOException, URISyntaxException {
        try (Stream<Path> files = Files.list(
                Path.of(getClass().getResource("TraceFuzzTestInputs/read").toURI()))) {
            List<Path> inputs = files.toList();
            assertThat(inputs).isNotEmpty();
            for (Path input : inputs) check(Files.readAllBytes(input));
        }
    }

    private static void check(byte[] input) throws IOException {
        Trace trace;
        try {
            // A strict reading does nothing that a lenient one does not.
            trace = new TraceReader()
                    .lenient(true)
                    .add("f", new ByteArrayInputStream(input))
                    .read();
        } catch (TraceException e) {
            assertPrintable(e.errors());
            return;
        }
        assertPrintable(trace.warnings());
        for (Trace.Format format : List.of(Trace.Format.JSON_LINES, Trace.Format.SHIVIZ)) {
            Trace again = new TraceReader()
                    .add(
                            "again",
                            new ByteArrayInputStream(
                                    Traces.export(trace, format).getBytes(UTF_8)))
                    .read();
            assertThat(figures(again)).as("%s", format).isEqualTo(figures(trace));
        }
        assertThat(Traces.export(trace, Trace.Format.DOT)).startsWith("digraph");
    }

    private static List<Statistics> figures(Trace trace) {
        return trace.executions().stream().map(Execution::statistics).toList();
    }

    private static void assertPrintable(List<TraceProblem> problems) {
        assertThat(problems).allMatch(problem -> problem.toString().chars().noneMatch(Printable::isUnsafe));
    }
}
