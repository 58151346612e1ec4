package dev.hasse.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.sim.internal.random.Mix;
import dev.hasse.sim.internal.random.RandomRun;
import dev.hasse.sim.internal.random.Scenario;
import dev.hasse.sim.internal.shrink.ReplayCode;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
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

    @Test
    void aRecordingAccountsForEveryEventOfTheSummary(@TempDir Path directory) throws IOException {
        Path file = directory.resolve("run.jsonl");
        int incomplete = 0;
        for (int seed = 1; seed <= 25; seed++) {
            out.getBuffer().setLength(0);
            assertThat(hasse("simulate", "--seed", "" + seed, "--record", file.toString(), "--timeline"))
                    .isZero();
            String output = out.toString();
            List<String> recorded = all("\\{\"id\":\"([^\"]+)", Files.readString(file));
            int counted =
                    Integer.parseInt(all("runs/s\\): (\\d+) events", output).get(0));
            assertThat(recorded).as("seed %d", seed).containsAll(all(" (?:delivers|takes in) (\\S+:\\d+)", output));
            if (recorded.size() < counted) incomplete++;
            assertThat(output.lines().filter(line -> line.startsWith("Recorded ")))
                    .as("seed %d", seed)
                    .singleElement()
                    .asString()
                    .startsWith(
                            recorded.size() == counted
                                    ? "Recorded all " + counted + " events"
                                    : "Recorded " + recorded.size() + " of the " + counted + " events")
                    .matches(line -> line.contains("No member delivered") == (recorded.size() < counted));
        }
        assertThat(incomplete).isBetween(1, 24);
    }

    @Test
    void aReplayCodeGivesTheRunOfItsSeed() {
        Scenario scenario = Mix.DURABLE.scenario();
        String code = ReplayCode.of(scenario, new RandomRun(scenario, 3).run().played());
        assertThat(hasse("simulate", "--mix", "durable", "--seed", "3")).isZero();
        String ofSeed = digest(out.toString());

        assertThat(hasse("simulate", "--mix", "durable", "--replay", code)).isZero();
        assertThat(out.toString()).containsPattern("(?s)1 passed.*1 passed").endsWith(ofSeed + System.lineSeparator());
        assertThat(hasse("simulate", "--mix", "plain", "--replay", code)).isEqualTo(2);
    }

    private static List<String> all(String regex, String text) {
        return Pattern.compile(regex)
                .matcher(text)
                .results()
                .map(match -> match.group(1))
                .toList();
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
                "--shrink-runs -1",
                "--replay r1abc",
                "--seed 1 --replay r1abc",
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
