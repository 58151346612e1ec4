package dev.hasse.nats;

import static java.util.stream.Collectors.joining;

import dev.hasse.contract.Clock;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Scope;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A nats-server process on loopback, which can be killed and started again on its port. */
final class NatsServer implements AutoCloseable {
    private final int port = Machine.freePort();
    private final Path configuration;
    private final Path log;
    private Process process;

    NatsServer(Path directory, String settings) throws IOException {
        configuration = directory.resolve(port + ".conf");
        log = directory.resolve(port + ".log");
        Files.writeString(configuration, "listen: " + address() + "\n" + settings + "\n");
        start();
    }

    static List<NatsServer> cluster(Path directory, Scope scope) throws IOException {
        List<String> routes =
                IntStream.range(0, 3).mapToObj(i -> Machine.freeAddress()).toList();
        String urls = routes.stream().map(route -> "\"nats://" + route + '"').collect(joining(", "));
        String settings = "cluster { name: test, listen: %s, routes: [" + urls + "] }";
        List<NatsServer> nodes = new ArrayList<>();
        List<Peer> scouts = new ArrayList<>();
        for (String route : routes) {
            NatsServer node = scope.add(new NatsServer(directory, settings.formatted(route)));
            nodes.add(node);
            Peer scout = scope.peer(node.transport(), "scouts", 1);
            // The cluster has formed once a frame crosses every route.
            scouts.forEach(earlier -> scout.sayUntilHeard(earlier, route));
            scouts.add(scout);
        }
        scouts.forEach(Peer::close);
        return nodes;
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    String url() {
        return "nats://" + address();
    }

    NatsTransport transport() {
        return NatsTransport.builder().server(url()).build();
    }

    void start() throws IOException {
        process = new ProcessBuilder(Machine.program("nats-server").toString(), "-c", configuration.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Clock.REAL.until("the server to start", () -> {
            if (!process.isAlive()) {
                throw new AssertionError("nats-server exited: " + log());
            }
            return log().contains("Server is ready");
        });
    }

    /** Kills it, and starts it again with other settings. */
    void restartWith(String settings) throws IOException {
        close();
        Files.writeString(configuration, "listen: " + address() + "\n" + settings + "\n");
        start();
    }

    /** Changes its settings without a restart. */
    void reloadWith(String settings) throws IOException {
        long before = reloads();
        Files.writeString(configuration, "listen: " + address() + "\n" + settings + "\n");
        new ProcessBuilder(Machine.program("nats-server").toString(), "--signal", "reload=" + process.pid()).start();
        Clock.REAL.until("the server to reload", () -> reloads() > before);
    }

    private long reloads() {
        return log().lines()
                .filter(line -> line.contains("Reloaded server configuration"))
                .count();
    }

    String log() {
        try {
            return Files.readString(log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Kills it without warning. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
