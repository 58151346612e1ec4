package dev.hasse.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The real bin/hasse in a small checkout, with scripts in place of Maven and Java that note how they were called. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "bin/hasse is a shell script")
class LauncherIT {
    @TempDir
    Path temporary;

    private Path root;
    private Path source;

    @BeforeEach
    void makeCheckout() throws IOException {
        root = temporary.toRealPath().resolve("a checkout");
        source = Files.createDirectories(root.resolve("cli/src/main")).resolve("A.java");
        for (Path file : List.of(source, root.resolve("pom.xml"), root.resolve("cli/pom.xml"))) {
            Files.createFile(file);
        }
        Files.copy(
                Checkout.ROOT.resolve("bin/hasse"),
                Files.createDirectory(root.resolve("bin")).resolve("hasse"),
                StandardCopyOption.COPY_ATTRIBUTES);
        script("mvn", """
                echo "$*" >> builds
                echo Maven talks
                cat
                mkdir -p cli/target benchmarks/target
                touch cli/target/hasse.jar benchmarks/target/benchmarks.jar
                while [ -e busy ]; do sleep 0.05; done
                if [ -e broken ]; then echo '[ERROR] A.java is broken'; exit 1; fi
                """);
        script("java", "echo \"pid $$ in $PWD\"; printf '[%s]' \"$@\"; cat; exit 7\n");
        age();
    }

    @Test
    void runsThroughSymlinksFromElsewhereAndLeavesInputAndOutputToTheCommand() throws Exception {
        Files.createSymbolicLink(temporary.resolve("near"), Path.of("a checkout/bin/hasse"));
        Path link = Files.createSymbolicLink(temporary.resolve("far"), temporary.resolve("near"));
        Outcome outcome = Outcome.of(command(link, "chat", "two words", "*"), "typed");
        assertThat(outcome.status()).isEqualTo(7);
        assertThat(outcome.out())
                .contains(" in " + temporary.toRealPath() + "\n")
                .endsWith("[-jar][" + root + "/cli/target/hasse.jar][chat][two words][*]typed")
                .doesNotContain("Maven");
        assertThat(outcome.err()).startsWith("hasse: building");
    }

    @Test
    void rebuildsOnlyWhenASourceChangesOrGoes() throws Exception {
        run();
        assertThat(run().err()).isEmpty();
        assertThat(builds()).hasSize(1);
        age();
        Files.writeString(source, "changed");
        run();
        assertThat(builds()).hasSize(2);
        age();
        Files.delete(source);
        run();
        run();
        assertThat(builds()).hasSize(3);
    }

    @Test
    void threeStartsShareOneBuildAndEachBecomesJava() throws Exception {
        Path busy = Files.createFile(root.resolve("busy"));
        File errors = temporary.resolve("errors").toFile();
        List<Process> starts = new ArrayList<>();
        try {
            for (int i = 0; i < 3; i++) {
                starts.add(command(root.resolve("bin/hasse"))
                        .redirectError(ProcessBuilder.Redirect.appendTo(errors))
                        .start());
            }
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> Files.readAllLines(errors.toPath()).size() == 3);
        } finally {
            Files.delete(busy);
        }
        for (Process start : starts) {
            start.getOutputStream().close();
            assertThat(start.getInputStream().readAllBytes()).asString().startsWith("pid " + start.pid() + " ");
        }
        assertThat(builds()).hasSize(1);
    }

    @Test
    void aFailedBuildIsReportedAndItsJarIsNeverRun() throws Exception {
        Files.createFile(root.resolve("broken"));
        for (int attempt = 0; attempt < 2; attempt++) {
            Outcome outcome = run();
            assertThat(outcome.status()).isEqualTo(1);
            assertThat(outcome.out()).isEmpty();
            assertThat(outcome.err()).contains("A.java is broken", "the build failed");
        }
    }

    @Test
    void benchRunsItsOwnJar() throws Exception {
        assertThat(run("bench", "ipt").out()).endsWith("/benchmarks/target/benchmarks.jar][ipt]");
        assertThat(builds()).singleElement().asString().contains("-pl benchmarks");
    }

    private Outcome run(String... arguments) throws Exception {
        return Outcome.of(command(root.resolve("bin/hasse"), arguments));
    }

    private ProcessBuilder command(Path launcher, String... arguments) {
        ProcessBuilder command = new ProcessBuilder(launcher.toString()).directory(temporary.toFile());
        command.command().addAll(List.of(arguments));
        command.environment().remove("JAVA_HOME");
        command.environment().put("PATH", temporary.resolve("tools") + ":" + System.getenv("PATH"));
        return command;
    }

    private List<String> builds() throws IOException {
        return Files.readAllLines(root.resolve("builds"));
    }

    private void script(String name, String body) throws IOException {
        Path file = Files.createDirectories(temporary.resolve("tools")).resolve(name);
        Files.writeString(file, "#!/bin/sh\n" + body);
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
    }

    /** Makes every file equally old, so that the next change is newer even where times are coarse. */
    private void age() throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.from(Instant.EPOCH.plusSeconds(1_000_000)));
            }
        }
    }
}
