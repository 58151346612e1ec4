package dev.hasse.system;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.contract.Authority;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs a group over TLS on the jars that Maven picks for applications with other libraries. */
@Tag("slow")
class StacksIT {
    private static final String CORE = "dev.hasse:causal-delivery";
    private static final String NETTY = "dev.hasse:transport-netty";
    private static final String SERVICES = "dev.hasse:causal-services";
    private static final String PROTOBUF = "com.google.protobuf:protobuf-java:";

    /** Hasse comes first where it can, since Maven then prefers its choice of versions. */
    private static final Map<String, List<String>> PROJECTS = new TreeMap<>(Map.ofEntries(
            project("alone", CORE, NETTY, SERVICES),
            project("spring-boot-3", "import org.springframework.boot:spring-boot-dependencies:3.5.16", CORE, NETTY),
            project("spring-boot-4", "import org.springframework.boot:spring-boot-dependencies:4.2.0", CORE, NETTY),
            project("quarkus", "import io.quarkus:quarkus-bom:3.27.0", CORE, NETTY, SERVICES),
            project("vertx-core", CORE, NETTY, "io.vertx:vertx-core:4.5.22"),
            project("vertx-web", CORE, NETTY, "io.vertx:vertx-web:4.5.22"),
            project("grpc", CORE, NETTY, "io.grpc:grpc-protobuf:1.76.0", "io.grpc:grpc-netty:1.76.0"),
            project(
                    "oldest",
                    "import io.netty:netty-bom:4.1.86.Final",
                    CORE,
                    NETTY,
                    PROTOBUF + "3.25.0",
                    "org.slf4j:slf4j-api:1.7.36",
                    "dev.hasse:fault-injection"),
            project("oldest-protobuf-4", CORE, NETTY, PROTOBUF + "4.27.4"),
            project("old-netty", "import io.netty:netty-bom:4.1.50.Final", CORE, NETTY),
            project("mixed-netty", CORE, NETTY, "io.netty:netty-buffer:4.1.127.Final"),
            project("old-protobuf", CORE, NETTY, PROTOBUF + "3.24.4"),
            project("protobuf-4.26", CORE, NETTY, PROTOBUF + "4.26.0"),
            project("old-jnats", CORE, "dev.hasse:transport-nats", "io.nats:jnats:2.20.5")));

    private static final String GROUP = """
            List<String> heard = new CopyOnWriteArrayList<>();
            var transport = dev.hasse.netty.NettyTransport.builder()
                    .tls(Path.of("../cert.pem"), Path.of("../key.pem"), Path.of("../ca.pem"))
                    .build();
            try (Group alice = CausalGroup.builder("orders").memberName("alice").transport(transport).build()) {
                alice.join(message -> {});
                try (Group bob = CausalGroup.builder("orders").memberName("bob").transport(transport)
                        .seeds(alice.status().address()).dataDirectory(Files.createTempDirectory(Path.of(""), "bob"))
                        .build()) {
                    bob.join(message -> heard.add(message.sender().name() + ":" + message.text().length()));
                    alice.whenStable(alice.multicast(new byte[5]).id()).get();
                    alice.whenStable(alice.multicast(new byte[1_000_000]).id()).get();
                }
            }
            System.out.println(heard);
            """;
    private static final String HEARD = "[alice:5, alice:1000000]";

    private static final String TOPIC = """
            try (var shop = dev.hasse.service.Replica.create(
                    CausalGroup.builder("shop").memberName("alice").transport(transport))) {
                var orders = shop.topic("orders", dev.hasse.service.Codec.utf8());
                orders.subscribe(order -> System.out.println(order.value()));
                shop.join();
                orders.publish("published", Map.of("customer", "bob")).whenStable().get();
            }
            """;

    private static final String VERTX = """
            var vertx = io.vertx.core.Vertx.vertx();
            try {
                System.out.println(vertx.createHttpServer()
                        .requestHandler(request -> request.response().end("served"))
                        .listen(0, "127.0.0.1")
                        .compose(server -> vertx.createHttpClient()
                                .request(io.vertx.core.http.HttpMethod.GET, server.actualPort(), "127.0.0.1", "/"))
                        .compose(request -> request.send().compose(response -> response.body()))
                        .toCompletionStage().toCompletableFuture().get());
            } finally {
                vertx.close();
            }
            """;

    @TempDir
    static Path directory;

    private static Map<String, String> classPaths;

    @BeforeAll
    static void resolve() throws Exception {
        classPaths = OutsideProjects.resolve(directory, PROJECTS);
        Authority authority = new Authority("authority");
        Authority.install(directory, authority.issue("member"), authority);
    }

    @ParameterizedTest
    @CsvSource({
        "alone, 4.2., 4.",
        "spring-boot-3, 4.1.135, 4.",
        "spring-boot-4, 4.2., 4.",
        "quarkus, 4.1.127, 3.25.5",
        "grpc, 4.1., 3.25.8",
        "oldest, 4.1.86, 3.25.0",
        "oldest-protobuf-4, 4.2., 4.27.4"
    })
    void aGroupRunsOnTheApplicationsVersions(String project, String netty, String protobuf) throws Exception {
        assertThat(classPaths.get(project))
                .contains("netty-handler-" + netty, "netty-common-" + netty, "protobuf-java-" + protobuf);

        assertPrints(onClassPath(project, GROUP), HEARD);
    }

    @ParameterizedTest
    @CsvSource({"vertx-core", "vertx-web"})
    void vertxKeepsItsNettyWithoutABomAndBothWork(String project) throws Exception {
        assertThat(classPaths.get(project))
                .contains("netty-handler-4.1.128")
                .doesNotContainPattern("netty-[a-z-]+-4\\.2");

        assertPrints(onClassPath(project, VERTX + GROUP), "served", HEARD);
    }

    @ParameterizedTest
    @CsvSource({"alone", "quarkus"})
    void aModuleRequiresOnlyOursOnEitherLineOfNetty(String project) throws Exception {
        Path descriptor = Files.writeString(
                directory.resolve(project).resolve("module-info.java"),
                "module app { requires dev.hasse.service; requires dev.hasse.netty; }");
        String path = compile(project, GROUP + TOPIC, "modules", "-p", classPaths.get(project), descriptor.toString());

        assertPrints(java(project, "-p", path, "-m", "app/app.Main"), HEARD, "published");
    }

    @ParameterizedTest
    @CsvSource({
        "old-netty, netty-handler-4.1.50.Final, 4.1.86 or later",
        "mixed-netty, netty-buffer-4.1.127.Final, netty-bom",
        "old-protobuf, protobuf-java-3.24.4, needs protobuf-java 3.25",
        "protobuf-4.26, protobuf-java-4.26.0, 4.27.4 or later"
    })
    void aVersionThatCannotWorkIsNamed(String project, String found, String remedy) throws Exception {
        assertThat(onClassPath(project, GROUP).err()).contains("HasseException", found, remedy);
    }

    @Test
    void soIsAnOldJnats() throws Exception {
        assertThat(onClassPath("old-jnats", "dev.hasse.nats.NatsTransport.builder().server(\"127.0.0.1:1\");")
                        .err())
                .contains("HasseException", "jnats-2.20.5", "or later");
    }

    @Test
    void soIsAnSlf4jThatIsTooOldForTheSimulator() throws Exception {
        assertThat(onClassPath("oldest", "dev.hasse.sim.Simulation.create(1);").err())
                .contains("HasseException", "slf4j-api-1.7.36", "2.0 or later");
    }

    private static Map.Entry<String, List<String>> project(String name, String... dependencies) {
        return Map.entry(name, List.of(dependencies));
    }

    private static void assertPrints(Outcome outcome, String... lines) {
        assertThat(outcome.status()).as(outcome.err()).isZero();
        assertThat(outcome.out().lines()).containsExactly(lines);
    }

    private static Outcome onClassPath(String project, String body) throws Exception {
        return java(project, "-cp", compile(project, body, "classes", "-cp", classPaths.get(project)), "app.Main");
    }

    /** Returns the project's class path with the program added. */
    private static String compile(String project, String body, String output, String... options) throws Exception {
        Path home = directory.resolve(project);
        Path source = Files.writeString(home.resolve("Main.java"), """
                package app;

                import dev.hasse.*;
                import dev.hasse.causal.*;
                import java.nio.file.*;
                import java.util.*;
                import java.util.concurrent.*;

                public class Main {
                    public static void main(String[] args) throws Exception {
                """ + body + "}}");
        List<String> arguments =
                new ArrayList<>(List.of("-proc:none", "-d", home.resolve(output).toString(), source.toString()));
        arguments.addAll(List.of(options));
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .as("javac's exit status")
                .isZero();
        return classPaths.get(project) + File.pathSeparator + home.resolve(output);
    }

    private static Outcome java(String project, String... arguments) throws Exception {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-XX:TieredStopAtLevel=1"));
        command.addAll(List.of(arguments));
        return Outcome.of(
                new ProcessBuilder(command).directory(directory.resolve(project).toFile()));
    }
}
