package dev.hasse.nats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.HasseException;
import dev.hasse.contract.Clock;
import dev.hasse.contract.Logs;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Members;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Scope;
import io.nats.client.Connection;
import io.nats.client.ErrorListener;
import io.nats.client.Nats;
import io.nats.client.Options;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A real server's limits and refusals, when a member starts and while it runs. */
class NatsRefusalsTest {
    @RegisterExtension
    @Order(1)
    final Logs logs = new Logs();

    @RegisterExtension
    final Scope scope = new Scope();

    @TempDir
    Path directory;

    /** The account's limit follows the first PONG, and so races with the end of connecting. */
    @Test
    void everyMemberLearnsItsAccountsPayloadLimit() throws IOException {
        NatsTransport transport =
                own(server("accounts { A { users: [{user: app, password: sesame}], limits { max_payload: 2000 } } }"));
        for (int i = 0; i < 60; i++) {
            try (Peer peer = scope.peer(transport)) {
                assertThat(peer.endpoint().maxFrameSize()).isEqualTo(2000);
            }
        }
    }

    @Tag("slow")
    @Test
    void aMemberOutlastsARefusalOfItsCredentials() throws IOException {
        NatsServer server = server(password("sesame"));
        Peer alice = scope.peer(own(server));
        Peer bob = scope.peer(own(server));

        server.reloadWith(password("changed"));
        for (Peer peer : List.of(alice, bob)) {
            logs.awaitLine(peer.address() + " is cut off, and keeps trying");
        }
        assertThat(logs.containing("keeps trying")).allMatch(line -> line.contains("Authorization Violation"));
        server.reloadWith(password("sesame"));

        alice.sayUntilHeard(bob, "back");
        bob.sayUntilHeard(alice, "so am I");
        logs.awaitLine(alice.address() + " is connected to NATS again");
        assertThat(alice.failures).isEmpty();
        assertThat(logs.lines()).noneMatch(line -> line.contains("sesame"));
    }

    @Tag("slow")
    @Test
    void itComesBackThroughAServerThatItOnlyLearnedOf() throws IOException {
        String first = Machine.freeAddress();
        String cluster = "cluster { name: test, listen: %s, routes: [\"nats://" + first + "\"] }\n";
        NatsServer configured = server(cluster.formatted(first) + password("sesame"));
        String secondNode = cluster.formatted(Machine.freeAddress());
        NatsServer learned = server(secondNode + password("sesame"));
        Peer alice = scope.peer(
                NatsTransport.builder().options(options(configured).build()).build());
        Peer bob = scope.peer(own(learned));
        bob.sayUntilHeard(alice, "the cluster has formed");

        learned.reloadWith(secondNode + password("changed"));
        configured.close();
        logs.awaitLine(alice.address() + " is cut off, and keeps trying");
        learned.reloadWith(secondNode + password("sesame"));

        bob.sayUntilHeard(alice, "back");
    }

    @Tag("slow")
    @Test
    void closingDuringARefusalEndsItsThreads() throws IOException {
        NatsServer server = server(password("sesame"));
        Peer alice = scope.peer(own(server), "refused", 1);
        server.reloadWith(password("changed"));
        logs.awaitLine("keeps trying");

        alice.close();

        Members.eventually(() -> assertThat(Machine.threadNames()).noneMatch(name -> name.contains("-refused-")));
        assertThat(alice.failures).isEmpty();
    }

    @Tag("slow")
    @Test
    void aBorrowedConnectionThatTheClientGivesUpFailsTheMemberWithTheReason() throws Exception {
        NatsServer server = server(password("sesame"));
        Peer alice = scope.peer(borrowed(server));

        server.reloadWith(password("changed"));

        assertThat(alice.awaitFailure()).hasMessageContainingAll("cut off for good", "Authorization Violation");
    }

    @Test
    void tooFewSubscriptionsFailTheOpeningAndHarmNoOtherMember() throws Exception {
        NatsServer server = server(subscriptions(6));
        NatsTransport shared = borrowed(server);
        Peer alice = scope.peer(shared);

        assertThatThrownBy(() -> scope.peer(shared))
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll("subscriptions exceeded", "4 subscriptions", "max_subscriptions");

        scope.peer(own(server)).say(alice.address(), "hello");
        alice.awaitHeard("hello");
        alice.close();
        assertThat(scope.peer(shared).address()).isNotEmpty();
        assertThat(logs.warnings()).isEmpty();
        assertThatThrownBy(() -> scope.peer(own(server(subscriptions(3))))).hasMessageContaining("max_subscriptions");
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void subscriptionsThatAreRefusedLaterAreNamedAndTakenAgain(boolean borrowed) throws Exception {
        NatsServer server = server(subscriptions(100));
        NatsTransport transport = borrowed ? borrowed(server) : own(server);
        Peer alice = scope.peer(transport);
        Peer bob = scope.peer(transport);

        server.restartWith(subscriptions(1));
        for (Peer peer : List.of(alice, bob)) {
            logs.awaitLine(peer.address() + " is cut off, and keeps trying");
        }
        logs.awaitLine("max_subscriptions");
        server.restartWith(subscriptions(100));

        alice.sayUntilHeard(bob, "back");
        bob.sayUntilHeard(alice, "so am I");
    }

    /** The server drops the subscriptions, and neither it nor the client restores them with the permission. */
    @Tag("slow")
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void soAreThoseThatWereDeniedForAWhile(boolean borrowed) throws Exception {
        String user = "authorization { users: [{ user: app, password: sesame, permissions: { subscribe: \"%s\" } }] }";
        NatsServer server = server(user.formatted(">"));
        NatsTransport transport = borrowed ? borrowed(server) : own(server);
        Peer alice = scope.peer(transport);
        Peer bob = scope.peer(transport);

        server.reloadWith(user.formatted("other.>"));
        logs.awaitLine("Permissions Violation");
        server.reloadWith(user.formatted(">"));

        alice.sayUntilHeard(bob, "back");
        bob.sayUntilHeard(alice, "so am I");
    }

    @ParameterizedTest(name = "over the limit: {0}")
    @ValueSource(booleans = {false, true})
    void someoneElsesRefusalLeavesAMembersSubscriptionsAlone(boolean overLimit) throws Exception {
        NatsServer server = server("trace: true\nmax_subscriptions: 4\nauthorization { users: [{ user: app,"
                + " password: sesame, permissions: { publish: { deny: \"hasse.other.>\" } } }] }");
        Connection connection = scope.add(Nats.connect(options(server).build()));
        Peer alice = scope.peer(NatsTransport.builder().connection(connection).build(), "g", 1);
        String probe = "[PUB hasse.g." + alice.address() + ".d.";

        // A second probe shows that the first has been judged.
        for (int round = 1; round <= 2; round++) {
            if (overLimit) {
                connection.subscribe("app." + round);
            } else {
                connection.publish("hasse.other.all", new byte[0]);
            }
            int probes = round;
            Clock.REAL.until(
                    "the member to react",
                    () -> server.log().contains("[UNSUB")
                            || server.log()
                                            .lines()
                                            .filter(line -> line.contains(probe))
                                            .count()
                                    >= probes);
            assertThat(server.log()).doesNotContain("[UNSUB");
        }

        scope.peer(own(server), "g", 1).say(alice.address(), "hello");
        alice.awaitHeard("hello");
        assertThat(alice.heard()).containsExactly("hello");
    }

    @Tag("slow")
    @Test
    void aDenialThatAnotherGroupsHasHiddenIsMendedToo() throws Exception {
        String user = "authorization { users: [{ user: app, password: sesame, permissions: { subscribe: \"%s\" } }] }";
        NatsServer server = server(user.formatted(">"));
        NatsTransport shared = borrowed(server);
        Peer alice = scope.peer(shared, "a", 1);
        Peer bob = scope.peer(shared, "b", 1);

        server.reloadWith(user.formatted("other.>"));
        logs.awaitLine("Permissions Violation");
        server.reloadWith(user.formatted(">"));

        scope.peer(own(server), "a", 1).sayUntilHeard(alice, "back");
        scope.peer(own(server), "b", 1).sayUntilHeard(bob, "so am I");
    }

    private NatsServer server(String settings) throws IOException {
        return scope.add(new NatsServer(directory, settings));
    }

    private static String password(String password) {
        return "authorization { user: app, password: " + password + " }";
    }

    private static String subscriptions(int limit) {
        return password("sesame") + "\nmax_subscriptions: " + limit;
    }

    private static NatsTransport own(NatsServer server) {
        return NatsTransport.builder()
                .server("nats://app:sesame@" + server.address())
                .build();
    }

    private NatsTransport borrowed(NatsServer server) throws Exception {
        Connection connection = Nats.connect(options(server)
                .maxReconnects(-1)
                .reconnectWait(Duration.ofMillis(50))
                .build());
        return NatsTransport.builder().connection(scope.add(connection)).build();
    }

    private static Options.Builder options(NatsServer server) {
        return Options.builder().server(server.url()).userInfo("app", "sesame").errorListener(new ErrorListener() {});
    }
}
