package dev.hasse.nats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.HasseException;
import dev.hasse.contract.Clock;
import dev.hasse.contract.Logs;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Members;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Proxy;
import dev.hasse.contract.Scope;
import dev.hasse.spi.Lane;
import io.nats.client.Connection;
import io.nats.client.Nats;
import io.nats.client.Options;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each thing that the transport assumes of NATS, held against a real server. */
class NatsTransportTest {
    private static final String PASSWORD = "authorization { user: app, password: sesame }";

    @RegisterExtension
    @Order(1)
    final Logs logs = new Logs();

    @RegisterExtension
    final Scope scope = new Scope();

    @TempDir
    Path directory;

    @Test
    void theBuilderNamesWhatIsWrong() {
        assertThatIllegalStateException()
                .isThrownBy(NatsTransport.builder()::build)
                .withMessageContaining("server");
        for (String url : List.of(" ", "http://127.0.0.1:4222", "nats://app:sesame@no such host")) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> NatsTransport.builder().server(url))
                    .withMessageContaining("nats://host:port")
                    .withMessageNotContaining("sesame");
        }
        NatsTransport.Builder builder = NatsTransport.builder().server("nats://127.0.0.1:4222");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> builder.options(Options.builder().build()))
                .withMessageContaining("only one");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "nats://app:open/sesame@no such host",
                "nats://app:open,sesame@no such host",
                "nats://app:open@/sesame@no such host",
                "nats://open/sesame@no.host",
                "nats://open#sesame@no.host",
                "app:open\nsesame/@no such host"
            })
    void aMalformedUrlIsShownWithoutAnyPartOfItsPassword(String url) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> NatsTransport.builder().server(url))
                .withMessageContaining("***@no")
                .withMessageNotContainingAny("open", "sesame");
    }

    @Test
    void aListOfServersMayBeTypedLoosely() throws IOException {
        String up = server("").url();
        String down = "nats://" + Machine.freeAddress();
        for (String list : List.of(" " + down + " , " + up + ",\n", down + " " + up, down + "\r\n" + up, ",," + up)) {
            assertThat(scope.peer(through(list)).address()).isNotEmpty();
        }
        assertThatIllegalArgumentException().isThrownBy(() -> through(" , ")).withMessageContaining("\" , \"");
    }

    @ParameterizedTest(name = "borrowed: {0}")
    @ValueSource(booleans = {false, true})
    void aDispatcherWithAnExecutorCostsNoThreadForEachFrame(boolean borrowed) throws Exception {
        NatsServer server = server("");
        AtomicInteger threads = new AtomicInteger();
        ExecutorService executor =
                Executors.newCachedThreadPool(task -> new Thread(task, "client-" + threads.incrementAndGet()));
        scope.add(executor::shutdownNow);
        Options options = Options.builder()
                .server(server.url())
                .executor(executor)
                .useDispatcherWithExecutor()
                .build();
        NatsTransport.Builder builder = NatsTransport.builder();
        Peer bob = scope.peer(
                (borrowed ? builder.connection(scope.add(Nats.connect(options))) : builder.options(options)).build(),
                "pooled",
                1);
        Peer alice = scope.peer(server.transport(), "pooled", 1);
        Peer carol = scope.peer(server.transport(), "pooled", 1);
        CompletableFuture<Void> wake = new CompletableFuture<>();
        bob.endpoint().loop().execute(wake::join);
        try {
            for (int i = 0; i < 1000; i++) {
                Clock.REAL.until("room", () -> send(alice, bob, 8192));
            }
            alice.run(endpoint -> {
                Clock.REAL.until(
                        "room",
                        () -> endpoint.broadcast(List.of(bob.address(), carol.address()), new byte[1], Lane.DATA)
                                .isEmpty());
                endpoint.flush();
            });
            Clock.REAL.until("the last frame to pass the server", () -> carol.frames.size() == 1);
        } finally {
            wake.complete(null);
        }

        Clock.REAL.until("every frame", () -> bob.frames.size() == 1001);
        assertThat(threads).hasValueLessThan(10);
        List.of(alice, bob, carol).forEach(Peer::close);
        Members.eventually(() -> assertThat(Machine.threadNames()).noneMatch(name -> name.contains("-pooled-")));
    }

    @Test
    void anUnreachableServerIsNamedWithoutItsPassword() {
        String address = Machine.freeAddress();
        assertThatThrownBy(() -> scope.peer(through("nats://app:sesame@" + address)))
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll(address, "Connection refused")
                .hasMessageNotContaining("sesame");
        assertThat(logs.warnings()).isEmpty();
    }

    @Test
    void credentialsComeThroughOptionsAndWrongOnesAreNamed() throws IOException {
        NatsServer server = server(PASSWORD);
        assertThatThrownBy(() -> scope.peer(server.transport()))
                .isInstanceOf(HasseException.class)
                .hasMessageContaining("Authorization Violation");
        Options options =
                Options.builder().server(server.url()).userInfo("app", "sesame").build();
        NatsTransport transport = NatsTransport.builder().options(options).build();
        Peer alice = scope.peer(transport);
        Peer bob = scope.peer(transport);
        scope.peer(transport).close();
        alice.say(bob.address(), "hello");
        bob.awaitHeard("hello");
    }

    @ParameterizedTest
    @ValueSource(strings = {"publish", "subscribe"})
    void aDeniedSubjectFailsTheOpening(String action) throws IOException {
        NatsServer server = server(denying(action));
        NatsTransport transport = through("nats://app:sesame@" + server.address());
        assertThatThrownBy(() -> scope.peer(transport))
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll("Permissions Violation", "hasse.orders.>");
        assertThat(scope.peer(transport, "invoices", 1).address()).isNotEmpty();
    }

    @Test
    void aSubjectDeniedLaterIsLoggedOnce() throws IOException {
        NatsServer server = server(PASSWORD);
        Peer alice = scope.peer(through("nats://app:sesame@" + server.address()));
        server.restartWith(denying("subscribe"));
        logs.awaitLine("Permissions Violation");
        alice.pass(Duration.ofMillis(600));
        assertThat(logs.containing("Permissions Violation")).hasSize(1);
    }

    @Test
    void framesFitTheServersPayloadLimit() throws IOException {
        NatsServer server = server("max_payload: 2000");
        Peer alice = scope.peer(server.transport());
        Peer bob = scope.peer(server.transport());
        assertThat(alice.endpoint().maxFrameSize()).isEqualTo(2000);
        send(alice, bob, 2000);
        Clock.REAL.until("the largest frame", () -> bob.frames.size() == 1);

        server.restartWith("max_payload: 1000");
        alice.sayUntilHeard(bob, "back");
        send(alice, bob, 2000);
        logs.awaitLine("max_payload is only 1000");
        assertThatThrownBy(() -> scope.peer(server.transport())).hasMessageContaining("at least 1024");
    }

    @Test
    void namesThatMeanSomethingInASubjectStayApart() throws Exception {
        NatsTransport transport =
                NatsTransport.builder().connection(connect(server(""))).build();
        List<String> names = List.of("a", "A", "a.b", "a_2eb", "a b", "*", ">", "a.*", "$SYS", "é".repeat(127));
        List<Peer> listeners =
                names.stream().map(name -> scope.peer(transport, name, 1)).toList();
        names.forEach(name -> scope.peer(transport, name, 1).discover(name));
        for (int i = 0; i < names.size(); i++) {
            listeners.get(i).awaitHeard(names.get(i));
        }
        for (int i = 0; i < names.size(); i++) {
            assertThat(listeners.get(i).heard()).containsExactly(names.get(i));
        }
    }

    @Test
    void aBroadcastIsOnePublish() throws Exception {
        NatsServer server = server("");
        Connection connection = connect(server);
        Peer alice = scope.peer(NatsTransport.builder().connection(connection).build());
        List<Peer> others =
                Stream.generate(() -> scope.peer(server.transport())).limit(4).toList();
        long before = connection.getStatistics().getOutBytes();
        alice.run(endpoint -> {
            endpoint.broadcast(others.stream().map(Peer::address).toList(), new byte[10_000], Lane.DATA);
            endpoint.flush();
        });
        others.forEach(other -> Clock.REAL.until("the broadcast", () -> other.frames.size() == 1));
        connection.flush(Clock.PATIENCE);
        assertThat(connection.getStatistics().getOutBytes() - before).isBetween(10_000L, 10_200L);
    }

    @Test
    void strangersAndOtherVersionsGetOneLineEach() throws Exception {
        NatsServer server = server("");
        Peer alice = scope.peer(server.transport());
        Peer newer = scope.peer(server.transport(), Scope.GROUP, 2);
        Connection stranger = connect(server);
        for (int i = 0; i < 20; i++) {
            newer.say(alice.address(), "hello");
            stranger.publish("hasse.orders." + alice.address() + ".c.rubbish" + i, new byte[1]);
        }
        logs.awaitLine("wire version 2, and this member 1");
        logs.awaitLine("is no member");
        assertThat(logs.warnings()).hasSize(2);
        assertThat(alice.frames).isEmpty();
    }

    @Test
    void twoMembersCannotShareAConnectionWithoutEcho() throws Exception {
        Connection connection = scope.add(
                Nats.connect(Options.builder().server(server("").url()).noEcho().build()));
        NatsTransport transport = NatsTransport.builder().connection(connection).build();
        Peer alice = scope.peer(transport);
        assertThatThrownBy(() -> scope.peer(transport)).hasMessageContaining("noEcho");
        alice.close();
        scope.peer(transport).close();
        assertThat(connection.getStatus()).isEqualTo(Connection.Status.CONNECTED);
    }

    @Test
    void aConnectionClosedUnderAnEndpointFailsItAndEndsItsThreads() throws Exception {
        Connection connection = connect(server(""));
        NatsTransport transport = NatsTransport.builder().connection(connection).build();
        Peer alice = scope.peer(transport, "doomed", 1);
        alice.reactToFailure(() -> {
            alice.endpoint().close();
            CompletableFuture.runAsync(alice.endpoint()::close, task -> new Thread(task).start())
                    .join();
        });
        assertThat(Machine.threadNames()).anyMatch(name -> name.contains("doomed"));

        // In one task, so that the frame meets the closed connection before the endpoint has noticed it.
        alice.run(endpoint -> {
            assertThatCode(connection::close).doesNotThrowAnyException();
            endpoint.discover(List.of(), new byte[1]);
        });

        assertThat(alice.awaitFailure())
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll(alice.address(), "its NATS connection has closed");
        logs.awaitLine("cut off for good");
        Clock.REAL.until(
                "its threads to end", () -> Machine.threadNames().stream().noneMatch(name -> name.contains("doomed")));
        assertThatThrownBy(() -> scope.peer(transport)).hasMessageContaining("CLOSED");
    }

    @Test
    void anOutageIsLoggedAtItsStartAndEndAndFillsNoBuffer() throws IOException {
        NatsServer server = server("");
        Peer alice = scope.peer(server.transport());
        Peer bob = scope.peer(server.transport());
        server.close();
        logs.awaitLine(alice.address() + " has lost its NATS server");
        // Twice the client's reconnect buffer.
        for (int i = 0; i < 64; i++) {
            send(alice, bob, 256 * 1024);
        }
        assertThat(alice.probe("ignored")).contains("not connected");
        server.start();
        alice.sayUntilHeard(bob, "back");
        logs.awaitLine(alice.address() + " is connected to NATS again");
        assertThat(logs.containing(alice.address())).hasSize(2);
        assertThat(bob.frames).allMatch(frame -> frame.bytes().length < 256);
    }

    @Tag("slow")
    @ParameterizedTest(name = "through options: {0}")
    @ValueSource(booleans = {false, true})
    void aSilentConnectionIsReplaced(boolean options) throws IOException {
        NatsServer server = server("");
        Proxy proxy = scope.add(new Proxy(server.address()));
        Peer alice = scope.peer(
                options
                        ? NatsTransport.builder()
                                .options(Options.builder()
                                        .server(proxy.address())
                                        .build())
                                .build()
                        : through("nats://" + proxy.address()));
        Peer bob = scope.peer(server.transport());
        proxy.silence();
        bob.sayUntilHeard(alice, "there you are");
        assertThat(proxy.accepted()).isGreaterThan(1);
    }

    @Test
    void aServerThatStopsReadingFillsTheLaneButNeverBlocksTheLoop() throws IOException {
        NatsServer server = server("");
        Proxy proxy = scope.add(new Proxy(server.address()));
        Peer alice = scope.peer(NatsTransport.builder()
                .options(Options.builder()
                        .server(proxy.address())
                        .pingInterval(Duration.ofMinutes(1))
                        .build())
                .build());
        Peer bob = scope.peer(server.transport());
        proxy.freeze();
        int frames = 0;
        for (int refusals = 0; refusals < 20; ) {
            boolean taken = send(alice, bob, 256 * 1024);
            refusals = taken ? 0 : refusals + 1;
            frames += taken ? 1 : 0;
            assertThat(frames).as("frames of 256 KiB in queues and sockets").isLessThan(200);
        }
        proxy.thaw();
        int sent = frames;
        Clock.REAL.until("the backlog", () -> bob.frames.size() == sent);
        Clock.REAL.until("word of room", () -> alice.writable.contains(bob.address()));
    }

    @Test
    void aSlowConsumerHoldsABoundedBacklogAndSaysSo() throws Exception {
        NatsServer server = server("");
        Peer alice = scope.peer(server.transport());
        Connection bobs = connect(server);
        Peer bob = scope.peer(NatsTransport.builder().connection(bobs).build());
        CompletableFuture<Void> wake = new CompletableFuture<>();
        bob.endpoint().loop().execute(wake::join);
        try {
            for (int i = 0; i < 256; i++) {
                Clock.REAL.until("room", () -> send(alice, bob, 256 * 1024));
            }
            Clock.REAL.until(
                    "all to reach the client", () -> bobs.getStatistics().getInBytes() >= 64 << 20);
        } finally {
            wake.complete(null);
        }
        logs.awaitLine("is a slow consumer");
        logs.awaitLine("is keeping up again");
        Members.eventually(
                () -> assertThat(bob.frames.size()).as("frames of 256 KiB").isBetween(128, 140));
    }

    @Test
    void itsThreadsAreNamedAndEndWithIt() throws IOException {
        NatsServer server = server("");
        List<String> before = Machine.threadNames();
        Peer alice = scope.peer(server.transport());
        assertThat(Machine.threadNames().stream().filter(name -> !before.contains(name)))
                .isNotEmpty()
                .allMatch(name -> name.startsWith("hasse-"));
        alice.close();
        Clock.REAL.until("the threads to end", () -> before.containsAll(Machine.threadNames()));
    }

    @ParameterizedTest(name = "the server is dead, not frozen: {0}")
    @ValueSource(booleans = {true, false})
    void closingDuringAnOutageEndsItsThreads(boolean dead) throws IOException {
        NatsServer server = server("");
        Proxy proxy = scope.add(new Proxy(server.address()));
        Peer alice = scope.peer(through("nats://" + proxy.address()), "outage", 1);
        if (dead) {
            server.close();
            Clock.REAL.until("an attempt to reconnect", () -> proxy.accepted() > 1);
        } else {
            proxy.freeze();
            for (int i = 0; i < 100; i++) {
                send(alice, alice, 256 * 1024);
            }
        }
        alice.close();
        Members.eventually(() -> assertThat(Machine.threadNames()).noneMatch(name -> name.contains("-outage-")));
    }

    private NatsServer server(String settings) throws IOException {
        return scope.add(new NatsServer(directory, settings));
    }

    private Connection connect(NatsServer server) throws Exception {
        return scope.add(Nats.connect(server.url()));
    }

    private static NatsTransport through(String url) {
        return NatsTransport.builder().server(url).build();
    }

    private static String denying(String action) {
        return "authorization { users: [ { user: app, password: sesame, permissions: { " + action
                + ": { deny: \"hasse.orders.>\" } } } ] }";
    }

    private static boolean send(Peer from, Peer to, int bytes) {
        return from.ask(endpoint -> {
            boolean taken = endpoint.send(to.address(), new byte[bytes], Lane.DATA);
            endpoint.flush();
            return taken;
        });
    }
}
