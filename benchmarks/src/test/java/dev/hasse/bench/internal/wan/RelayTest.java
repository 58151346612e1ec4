package dev.hasse.bench.internal.wan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.sim.internal.host.FreePorts;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Consumer;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** Times here are lower bounds, which a busy machine cannot break. */
class RelayTest {
    private static final int TIMEOUT_MILLIS = 30_000;

    @Test
    void bothDirectionsAreShapedAndArriveWholeBeforeTheClose() throws Exception {
        byte[] bytes = new byte[10_000];
        new Random(1).nextBytes(bytes);
        try (Relay relay = new Relay(new Network(3, 800, 60));
                ServerSocket server = listen();
                Socket client = dial(relay.expose(1, server.getLocalPort(), first -> OptionalInt.of(2)))) {
            long startNanos = System.nanoTime();
            client.getOutputStream().write(bytes);
            try (Socket accepted = accept(server)) {
                accepted.getOutputStream().write(accepted.getInputStream().readNBytes(bytes.length), 0, 5000);
            }
            assertThat(client.getInputStream().readAllBytes()).isEqualTo(Arrays.copyOf(bytes, 5000));
            assertThat(since(startNanos)).isGreaterThanOrEqualTo(Duration.ofMillis(100 + 50 + 60));
            assertThat(List.of(relay.carriedFrom(0), relay.carriedFrom(1), relay.carriedFrom(2)))
                    .containsExactly(0L, 5000L, 10_000L);
        }
    }

    @Test
    void theConnectionsOfOneMemberShareItsUplink() throws Exception {
        try (Relay relay = new Relay(new Network(2, 800, 0));
                ServerSocket server = listen()) {
            int port = relay.expose(1, server.getLocalPort(), first -> OptionalInt.of(0));
            try (Socket one = dial(port);
                    Socket other = dial(port);
                    Socket first = accept(server);
                    Socket second = accept(server)) {
                long startNanos = System.nanoTime();
                one.getOutputStream().write(new byte[10_000]);
                other.getOutputStream().write(new byte[10_000]);
                assertThat(first.getInputStream().readNBytes(10_000)).hasSize(10_000);
                assertThat(second.getInputStream().readNBytes(10_000)).hasSize(10_000);
                assertThat(since(startNanos)).isGreaterThanOrEqualTo(Duration.ofMillis(200));
            }
        }
    }

    @Test
    void eachMemberOfAGroupSendsThroughItsOwnUplink() throws Exception {
        Consumer<ByteBuffer> ignore = payload -> {};
        try (Relay relay = new Relay(new Network(3, 100_000, 0));
                Feed feed = new HasseFeed(defaults -> {})) {
            feed.connect(relay, List.of(ignore, ignore));
            feed.send(new byte[500_000]);
            Awaitility.await().atMost(Duration.ofMillis(TIMEOUT_MILLIS)).until(() -> relay.carriedFrom(0) > 1_000_000);
            assertThat(relay.carriedFrom(1)).isPositive();
            assertThat(relay.carriedFrom(2)).isPositive();
        }
    }

    private static ServerSocket listen() throws IOException {
        ServerSocket server = new ServerSocket(0, 2, FreePorts.loopback());
        server.setSoTimeout(TIMEOUT_MILLIS);
        return server;
    }

    private static Socket dial(int port) throws IOException {
        return bounded(new Socket(FreePorts.loopback(), port));
    }

    private static Socket accept(ServerSocket server) throws IOException {
        return bounded(server.accept());
    }

    private static Socket bounded(Socket socket) throws IOException {
        socket.setSoTimeout(TIMEOUT_MILLIS);
        return socket;
    }

    private static Duration since(long startNanos) {
        return Duration.ofNanos(System.nanoTime() - startNanos);
    }
}
