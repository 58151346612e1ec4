package dev.hasse.nats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.HasseException;
import dev.hasse.contract.Authority;
import dev.hasse.contract.Clock;
import dev.hasse.contract.Load;
import dev.hasse.contract.Logs;
import dev.hasse.contract.Members;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Scope;
import io.nats.client.Connection;
import io.nats.client.Nats;
import io.nats.client.Options;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Against a server that requires TLS, and a certificate from each client. */
class NatsTlsTest {
    private static Authority authority;
    private static X509Bundle client;

    @RegisterExtension
    @Order(1)
    final Logs logs = new Logs();

    @RegisterExtension
    final Scope scope = new Scope();

    @TempDir
    Path directory;

    @BeforeAll
    static void makeCertificates() throws Exception {
        authority = new Authority("authority");
        client = authority.issue("client");
    }

    @Test
    void membersTalkThroughTheirOptionsAndThroughTheApplicationsConnection() throws Exception {
        Options options = options(server(), authority);
        Connection connection = scope.add(Nats.connect(options));
        Members members = new Members(scope);
        members.configure(builder -> builder.mayFound(members.all().isEmpty()));
        members.join("alice", through(options));
        members.join("bob", NatsTransport.builder().connection(connection).build());
        try (Load load = new Load(members.all(), 30_000)) {
            load.send(100);
        }
        members.settleAndCheck();
        assertThat(connection.getServerInfo().isTLSRequired()).isTrue();
        assertThat(members.all()).allMatch(member -> member.deliveries() >= 100);
        assertThat(logs.warnings()).isEmpty();
    }

    @Test
    void aMemberReconnectsOverTls() throws Exception {
        NatsServer server = server();
        Peer alice = scope.peer(through(options(server, authority)));
        Peer bob = scope.peer(through(options(server, authority)));
        server.close();
        server.start();
        alice.sayUntilHeard(bob, "back");
        assertThat(bob.heard()).containsOnly("back");
    }

    @Test
    void aServerFromAnotherAuthorityIsNamedAsUntrusted() throws Exception {
        NatsServer server = server();
        Authority other = new Authority("other");
        assertRefused(through(options(server, other)), server.address(), "not trusted", "options(...)");
    }

    /** docs/security.md warns of this. */
    @Test
    void theClientDoesNotCheckTheServersName() throws Exception {
        NatsServer server = server(authority.issue("elsewhere", builder -> builder.addSanDnsName("elsewhere.test")));
        assertThat(scope.peer(through(options(server, authority))).address()).isNotEmpty();
    }

    @Test
    void aUrlAloneTrustsOnlyWhatTheJvmDoes() throws Exception {
        NatsServer server = server();
        Options options = Options.builder()
                .server("tls://" + server.address())
                .connectionTimeout(Clock.PATIENCE)
                .build();
        assertRefused(through(options), server.address(), "not trusted", "options(...)");
    }

    @Test
    void aClientWithoutTlsIsToldThatItIsRequired() throws Exception {
        NatsServer server = server();
        assertRefused(server.transport(), server.address(), "SSL required by server");
    }

    @Test
    void aClientThatWantsTlsNeverFallsBackToPlaintext() throws Exception {
        NatsServer plain = scope.add(new NatsServer(directory, ""));
        assertRefused(through(options(plain, authority)), plain.address(), "SSL connection wanted");
    }

    private void assertRefused(NatsTransport transport, String... words) {
        assertThatThrownBy(() -> scope.peer(transport))
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll(words);
    }

    private NatsServer server() throws Exception {
        return server(authority.issue("server", builder -> builder.addSanIpAddress("127.0.0.1")));
    }

    private NatsServer server(X509Bundle identity) throws Exception {
        Authority.install(directory, identity, authority);
        // The server's own limit on a handshake is shorter than a cold JVM needs on a busy machine.
        String settings = "tls { cert_file: '%s', key_file: '%s', ca_file: '%s', verify: true, timeout: 30 }"
                .formatted(directory.resolve("cert.pem"), directory.resolve("key.pem"), directory.resolve("ca.pem"));
        return scope.add(new NatsServer(directory, settings));
    }

    private static Options options(NatsServer server, Authority trusted) throws Exception {
        KeyManager[] keys = client.toKeyManagerFactory().getKeyManagers();
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys, new TrustManager[] {trusted.root().toTrustManager()}, null);
        return Options.builder()
                .server(server.url())
                .sslContext(context)
                .connectionTimeout(Clock.PATIENCE)
                .reconnectWait(Duration.ofMillis(50))
                .reconnectJitterTls(Duration.ZERO)
                .build();
    }

    private static NatsTransport through(Options options) {
        return NatsTransport.builder().options(options).build();
    }
}
