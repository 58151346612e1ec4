package dev.hasse.system;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A named module that requires only ours, by the names in the manual, can use the packaged libraries together. */
class ModulePathIT {
    private static final Pattern LIBRARY_OR_DEPENDENCY =
            Pattern.compile("(middleware-api|causal-|transport-|fault-injection|trace-analysis"
                    + "|netty-(?!pki)|jnats|bcprov-lts|protobuf-java|slf4j-api|jackson-core).*(?<!-tests)\\.jar");

    private static final String PROGRAM = """
            package app;

            import dev.hasse.Group;
            import dev.hasse.causal.CausalGroup;
            import dev.hasse.nats.NatsTransport;
            import dev.hasse.netty.NettyTransport;
            import dev.hasse.sim.Simulation;
            import dev.hasse.trace.Trace;
            import dev.hasse.tracking.TraceWriter;
            import java.nio.file.Path;

            public class Main {
                public static void main(String[] args) throws Exception {
                    try (Group group = CausalGroup.builder("modules")
                            .memberName("alice")
                            .transport(NettyTransport.builder().build())
                            .recorder(TraceWriter.builder().create(Path.of("run.jsonl")))
                            .build()) {
                        group.join(message -> System.out.println(message.text()));
                        group.whenStable(group.multicast("real".getBytes()).id()).get();
                    }
                    try (Simulation sim = Simulation.create(1)) {
                        Group group = sim.member("bob").build();
                        sim.await(group.joinAsync(message -> System.out.println(message.text())));
                        group.multicast("simulated".getBytes());
                        sim.settle();
                    }
                    Trace.read(Path.of("run.jsonl")).writeHtml(Path.of("run.html"));
                    io.nats.client.NKey.createUser(null).sign(new byte[1]);
                    System.out.println(NatsTransport.builder().getClass().getModule().getName());
                }
            }
            """;

    @Test
    void requiringOurModulesIsEnough(@TempDir Path directory) throws Exception {
        String libraries = libraries().map(Path::toString).collect(joining(File.pathSeparator));
        Path descriptor = Files.writeString(directory.resolve("module-info.java"), documentedDescriptor());
        Path program = Files.writeString(directory.resolve("Main.java"), PROGRAM);
        String classes = directory.resolve("classes").toString();
        int compiled = ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-p", libraries, "-d", classes, descriptor.toString(), program.toString());
        assertThat(compiled).as("javac's exit status").isZero();

        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Outcome outcome = Outcome.of(
                new ProcessBuilder(java, "-p", libraries + File.pathSeparator + classes, "-m", "app/app.Main")
                        .directory(directory.toFile()));

        assertThat(outcome.status()).as(outcome.err()).isZero();
        assertThat(outcome.out().lines()).containsExactly("real", "simulated", "dev.hasse.nats");
        assertThat(directory.resolve("run.html")).isNotEmptyFile();
    }

    @Test
    void eachLibraryExportsItsPublicPackagesAndNoOthers() {
        List<ModuleDescriptor> ours = ModuleFinder.of(libraries().toArray(Path[]::new)).findAll().stream()
                .map(ModuleReference::descriptor)
                .filter(module -> module.name().startsWith("dev.hasse"))
                .toList();

        assertThat(ours)
                .hasSameSizeAs(Checkout.libraries())
                .allSatisfy(module -> assertThat(module.exports().stream()
                                .filter(export -> !export.isQualified())
                                .map(ModuleDescriptor.Exports::source))
                        .containsExactlyInAnyOrderElementsOf(module.packages().stream()
                                .filter(name -> !name.contains(".internal"))
                                .toList()));
    }

    private static Stream<Path> libraries() {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(Path::of)
                .filter(entry -> LIBRARY_OR_DEPENDENCY
                        .matcher(entry.getFileName().toString())
                        .matches());
    }

    private static String documentedDescriptor() throws IOException {
        String rows = Files.readAllLines(Checkout.ROOT.resolve("docs/dependencies.md")).stream()
                .filter(line -> line.contains("| `dev.hasse"))
                .collect(joining());
        return Pattern.compile("`(dev\\.hasse(\\.\\w+)?)`")
                .matcher(rows)
                .results()
                .map(name -> "requires " + name.group(1) + ";")
                .distinct()
                .collect(joining(" ", "module app { ", " }"));
    }
}
