package dev.hasse.contract;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hasse.sim.internal.host.FreePorts;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What tests on real sockets need of the machine that they run on. */
public final class Machine {
    private Machine() {}

    public static int freePort() {
        try {
            return FreePorts.find(1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String freeAddress() {
        return "127.0.0.1:" + freePort();
    }

    /** Finds a program. If it is missing the test is skipped, or fails when the variable CI is set. */
    public static Path program(String name) {
        Optional<Path> found = Stream.of(
                        (System.getenv("PATH") + File.pathSeparator + "/usr/sbin").split(File.pathSeparator))
                .map(directory -> Path.of(directory, name))
                .filter(Files::isExecutable)
                .findFirst();
        assumeTrue(found.isPresent() || System.getenv("CI") != null, name + " is not installed");
        return found.orElseThrow(() -> new AssertionError(name + " is not installed"));
    }

    /** Prepares another JVM with the tests' class path. The last arguments are a main class and its own. */
    public static ProcessBuilder java(String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path")));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command).redirectErrorStream(true);
    }

    public static List<String> threadNames() {
        return Thread.getAllStackTraces().keySet().stream().map(Thread::getName).toList();
    }
}
