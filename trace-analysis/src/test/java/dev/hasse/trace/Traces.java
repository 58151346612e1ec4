package dev.hasse.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.List;

/** Shorthands for tests. Inputs are named f0, f1 and so on. */
final class Traces {
    static final String HEADER = "{\"format\":\"hasse-trace\",\"version\":1}\n";

    private Traces() {}

    static Trace read(TraceReader reader, String... inputs) {
        for (int i = 0; i < inputs.length; i++)
            reader.add("f" + i, new ByteArrayInputStream(inputs[i].getBytes(UTF_8)));
        try {
            return reader.read();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Trace read(String... inputs) {
        return read(new TraceReader(), inputs);
    }

    static Trace readLeniently(String... inputs) {
        return read(new TraceReader().lenient(true), inputs);
    }

    static Execution execution(String... inputs) {
        return only(read(inputs));
    }

    static Execution only(Trace trace) {
        assertThat(trace.executions()).hasSize(1);
        return trace.executions().get(0);
    }

    static List<String> errors(TraceReader reader, String... inputs) {
        return lines(
                assertThrows(TraceException.class, () -> read(reader, inputs)).errors());
    }

    static List<String> errors(String... inputs) {
        return errors(new TraceReader(), inputs);
    }

    static List<String> lines(List<?> values) {
        return values.stream().map(Object::toString).toList();
    }

    /** Writes a clock-first log from entries such as "b a=1 b=2"; each has its own line for a text. */
    static String log(String... entries) {
        StringBuilder log = new StringBuilder();
        for (String entry : entries) {
            String[] parts = entry.split(" ", 2);
            String clock = parts[1].replaceAll("(\\w+)=", "\"$1\":").replace(" ", ", ");
            log.append(parts[0])
                    .append(" {")
                    .append(clock)
                    .append("}\ntext ")
                    .append(entry)
                    .append('\n');
        }
        return log.toString();
    }

    /** Writes JSON Lines from lines that use single quotes. */
    static String jsonLines(String... lines) {
        return HEADER + (String.join("\n", lines) + "\n").replace('\'', '"');
    }

    static TraceEvent event(Execution execution, String name) {
        return execution.select(name).events().get(0);
    }

    /** Everything that a reader found, but for where it found it. */
    static List<String> outline(Execution execution) {
        return execution.events().stream()
                .map(event -> event.id() + " " + event.time() + " " + event.text() + " " + event.fields() + " "
                        + event.rendezvous())
                .toList();
    }

    static String export(Trace trace, Trace.Format format) {
        StringWriter out = new StringWriter();
        try {
            trace.write(format, out);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return out.toString();
    }

    /** Skips the test where something is missing, except in CI, which must have it. */
    static void require(boolean present, String what) {
        if (System.getenv("CI") != null)
            assertThat(present).as(what + " is present").isTrue();
        assumeTrue(present, what + " is missing");
    }
}
