package dev.hasse.cli.internal.trace;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packaged command, reading standard input, in a heap of a given size. */
class TraceProcessIT {
    private static final int HOSTS = 16;

    @TempDir
    Path directory;

    private record Outcome(int status, String output) {}

    @Test
    void aTraceTooLargeForTheHeapIsRefusedInWords() throws Exception {
        Outcome outcome = run("-Xmx32m", roundRobin(100_000), "stats");
        assertThat(outcome.output)
                .contains("(standard input):", "does not fit", "-Xmx")
                .doesNotContain("OutOfMemory");
        assertThat(outcome.status).isEqualTo(1);
    }

    @Test
    void theViewLandsInTheWorkingDirectory() throws Exception {
        assertThat(run("-Xmx64m", roundRobin(50), "view", "-").status).isZero();
        assertThat(directory.resolve("hasse-trace.html")).isNotEmptyFile();
    }

    @Test
    @Tag("slow")
    void aMillionEventsFitInOneGibibyteButNotInAPicture() throws Exception {
        Path log = roundRobin(1_000_000);
        assertThat(run("-Xmx1g", log, "stats", "--json"))
                .isEqualTo(new Outcome(
                        0,
                        "[{\"execution\":0,\"name\":\"\",\"hosts\":16,\"events\":1000000,\"edges\":999999,"
                                + "\"crossEdges\":999999,\"orderedPairs\":499999500000,\"concurrentPairs\":0,"
                                + "\"longestChain\":1000000}]"));
        assertThat(run("-Xmx1g", roundRobin(200_001), "view").output).contains("at most 200,000 events");
    }

    /** A token that goes round and round, which makes one chain. */
    private Path roundRobin(int events) throws IOException {
        Path file = directory.resolve(events + ".log");
        int[] clock = new int[HOSTS];
        try (Writer out = Files.newBufferedWriter(file)) {
            for (int event = 0; event < events; event++) {
                clock[event % HOSTS]++;
                String entries = IntStream.range(0, HOSTS)
                        .mapToObj(host -> "\"h" + host + "\":" + clock[host])
                        .collect(Collectors.joining(", "));
                out.write("h" + event % HOSTS + " {" + entries + "}\npasses the token on for time number " + event
                        + "\n");
            }
        }
        return file;
    }

    private Outcome run(String heap, Path input, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                heap,
                "-jar",
                Path.of("target", "hasse.jar").toAbsolutePath().toString(),
                "trace"));
        command.addAll(List.of(arguments));
        Path output = directory.resolve("output");
        Process process = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectInput(input.toFile())
                .redirectOutput(output.toFile())
                .redirectErrorStream(true)
                .start();
        try {
            assertThat(process.waitFor(5, MINUTES)).as("the command ends").isTrue();
            return new Outcome(
                    process.exitValue(), Files.readString(output, UTF_8).strip());
        } finally {
            process.destroyForcibly();
        }
    }
}
