package dev.hasse.bench.internal.scale;

import dev.hasse.bench.internal.load.Scratch;
import dev.hasse.bench.internal.load.Wait;
import dev.hasse.bench.internal.peer.Seat;
import dev.hasse.causal.CausalGroup;
import dev.hasse.nats.NatsTransport;
import io.nats.client.Connection;
import io.nats.client.Nats;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The NATS transport, with a server of its own on loopback and a connection for each member. */
final class BrokerStage extends RealStage {
    private static final Pattern LISTENING = Pattern.compile("client connections on (\\S+)\\R");

    private final Scratch scratch = Scratch.create();
    private final Path log = scratch.path().resolve("log");
    private final Process server;
    private final List<Connection> connections = new ArrayList<>();

    BrokerStage(Path program) throws IOException {
        server = new ProcessBuilder(program.toString(), "--addr", Seat.HOST, "--port", "-1")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Wait.until("nats-server to listen", () -> address().isPresent() || !server.isAlive());
    }

    static Optional<Path> findServer() {
        // Debian puts it in sbin, which is not on an ordinary user's path.
        String folders = System.getenv().getOrDefault("PATH", "") + File.pathSeparator + "/usr/sbin";
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(folders)
                .map(folder -> Path.of(folder, "nats-server"))
                .filter(Files::isExecutable)
                .findFirst();
    }

    private Optional<String> address() {
        try {
            Matcher matcher = LISTENING.matcher(Files.readString(log));
            return matcher.find() ? Optional.of(matcher.group(1)) : Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    void connect(CausalGroup.Builder builder, int index) throws IOException, InterruptedException {
        if (!server.isAlive()) throw new IOException("nats-server has ended: " + Files.readString(log));
        Connection connection = Nats.connect("nats://" + address().orElseThrow());
        connections.add(connection);
        builder.transport(NatsTransport.builder().connection(connection).build());
    }

    @Override
    public long writtenBytes(Crowd crowd) {
        return connections.stream()
                .mapToLong(connection -> connection.getStatistics().getOutBytes())
                .sum();
    }

    @Override
    public void close() throws IOException {
        try (scratch) {
            super.close();
            for (Connection connection : connections) connection.close();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            server.destroyForcibly();
        }
    }
}
