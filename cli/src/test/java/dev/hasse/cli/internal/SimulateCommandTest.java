package dev.hasse.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulateCommandTest {
    private final StringWriter out = new StringWriter();
    private final StringWriter err = new StringWriter();

    @Test
    void endsWithOneLineOfTotals() {
        assertThat(hasse("simulate", "--runs", "5")).isZero();
        assertThat(out.toString()).contains("rare path");
        assertThat(out.toString().lines().toList()).last().asString().startsWith("5 passed, 0 failed");
    }

    @Test
    void printsTheTimelineOfOneSeed() {
        assertThat(hasse("simulate", "--seed", "3", "--timeline")).isZero();
        assertThat(out.toString()).contains("PLAN", " sends ", " delivers ", "FAULT", "ends as", "1 passed");
    }

    @Test
    void recordsARunThatTheTraceCommandAccepts(@TempDir Path directory) {
        String file = directory.resolve("run.jsonl").toString();
        assertThat(hasse("simulate", "--seed", "3", "--record", file)).isZero();
        assertThat(hasse("trace", "check", file)).as(err::toString).isZero();
    }

    /** Another JVM salts its hash tables and identity hashes differently, so an order that leaks from them shows. */
    @Test
    void anotherJvmGivesTheSameRunsByteForByte(@TempDir Path directory) throws IOException, InterruptedException {
        Path output = directory.resolve("output");
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx200m",
                "-cp",
                System.getProperty("java.class.path"),
                Hasse.class.getName()));
        command.addAll(List.of("simulate", "--runs", "30"));
        Process other =
                new ProcessBuilder(command).redirectOutput(output.toFile()).start();
        try {
            assertThat(hasse("simulate", "--runs", "30")).isZero();
            assertThat(other.waitFor()).isZero();
        } finally {
            other.destroyForcibly();
        }
        assertThat(digest(Files.readString(output))).isEqualTo(digest(out.toString()));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--runs 0",
                "--seed x",
                "--mix stormy",
                "--runs 2 --timeline",
                "--seed 9223372036854775807 --runs 2"
            })
    void refusesBadUsage(String arguments) {
        assertThat(hasse(("simulate " + arguments).split(" "))).isEqualTo(2);
        assertThat(err.toString())
                .contains(arguments.substring(arguments.lastIndexOf("--")).split(" ", -1)[0]);
    }

    private int hasse(String... arguments) {
        return Hasse.run(new PrintWriter(out), new PrintWriter(err), arguments);
    }

    private static String digest(String output) {
        return output.substring(output.lastIndexOf("digest")).strip();
    }
}
