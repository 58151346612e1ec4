package dev.hasse.nats;

import static dev.hasse.contract.Members.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.contract.Clock;
import dev.hasse.contract.Load;
import dev.hasse.contract.Logs;
import dev.hasse.contract.Members;
import dev.hasse.contract.Proxy;
import dev.hasse.contract.Scope;
import dev.hasse.sim.internal.audit.AuditedMember;
import dev.hasse.spi.Transport;
import io.nats.client.Options;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Whole groups on real servers, with the audit watching. */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class NatsGroupTest {
    @RegisterExtension
    @Order(1)
    final Logs logs = new Logs();

    @RegisterExtension
    final Scope scope = new Scope();

    private final Members members = new Members(scope);

    @TempDir
    Path directory;

    @Test
    void membersThatStartTogetherFindEachOtherWithoutSeeds() throws Exception {
        NatsServer server = scope.add(new NatsServer(directory, ""));
        List.of("alice", "bob", "carol").forEach(name -> members.build(name, server.transport()));
        members.joinTogether();
        members.settleAndCheck();
    }

    @Test
    void membersComeAndGoUnderLoadAndWarnOfNothing() throws Exception {
        NatsServer server = scope.add(new NatsServer(directory, "max_payload: 16384"));
        form(List.of(server.transport(), server.transport(), server.transport()));
        try (Load load = new Load(members.all(), 30_000)) {
            load.surge(400);
            members.leave(members.join("visitor", server.transport()));
            members.join("latecomer", server.transport());
            load.send(200);
        }
        members.settleAndCheck();
        assertThat(members.count("fragmented_frames")).isPositive();
        assertThat(logs.warnings()).isEmpty();
    }

    @Tag("slow")
    @Test
    void aLoneServerIsRestartedUnderLoad() throws Exception {
        NatsServer server = scope.add(new NatsServer(directory, ""));
        form(List.of(server.transport(), server.transport(), server.transport()));
        restartUnderLoad(List.of(server));
    }

    @Test
    void aNodeOfAClusterIsKilledUnderLoad() throws Exception {
        List<NatsServer> cluster = startOnACluster();
        try (Load load = new Load(members.all(), 1000)) {
            load.surge(2000);
            cluster.get(0).close();
            load.send(2000);
        }
        // The first member's node never returns, so it can only have moved to another.
        checkThatNobodyWasPutOut();
    }

    @Tag("slow")
    @Test
    void aWholeClusterIsRestartedUnderLoad() throws Exception {
        restartUnderLoad(startOnACluster());
    }

    @Tag("slow")
    @Test
    void aMemberIsFrozenUntilTheServerDropsIt() throws Exception {
        NatsServer server = scope.add(new NatsServer(directory, "write_deadline: \"500ms\""));
        Proxy proxy = scope.add(new Proxy(server.address()));
        Transport frozen = NatsTransport.builder()
                .options(Options.builder()
                        .server(proxy.address())
                        .reconnectWait(Duration.ofMillis(50))
                        .build())
                .build();
        form(List.of(server.transport(), server.transport(), frozen));
        proxy.freeze();
        try (Load load = new Load(members.all().subList(0, 2), 40_000)) {
            load.send(1000);
        }
        Clock.REAL.until("the server to drop it", () -> server.log().contains("Slow Consumer Detected"));
        eventually(() -> assertThat(members.all().get(1).deliveries()).isEqualTo(1000));
        proxy.thaw();
        checkThatNobodyWasPutOut();
        assertThat(proxy.accepted()).isGreaterThan(1);
        assertThat(members.count("served_events")).isPositive();
    }

    private void restartUnderLoad(List<NatsServer> servers) throws Exception {
        try (Load load = new Load(members.all(), 1000)) {
            load.surge(1000);
            servers.forEach(NatsServer::close);
            load.send(500);
            for (NatsServer server : servers) {
                server.start();
            }
            load.send(1000);
        }
        checkThatNobodyWasPutOut();
        assertThat(members.count("served_events")).isPositive();
    }

    /** Starts one member on each node. Each prefers its own, and knows the others. */
    private List<NatsServer> startOnACluster() throws IOException {
        List<NatsServer> cluster = NatsServer.cluster(directory, scope);
        String all = cluster.stream().map(NatsServer::url).collect(Collectors.joining(","));
        form(cluster.stream()
                .<Transport>map(node -> NatsTransport.builder()
                        .options(Options.builder()
                                .server(node.url() + "," + all)
                                .noRandomize()
                                .reconnectWait(Duration.ofMillis(50))
                                .build())
                        .build())
                .toList());
        return cluster;
    }

    /** Only the first may found, so that no slow start leaves a rival group to be reset. */
    private void form(List<Transport> transports) {
        for (Transport transport : transports) {
            members.configure(builder -> builder.mayFound(members.all().isEmpty()));
            members.join("member" + members.all().size(), transport);
        }
    }

    private void checkThatNobodyWasPutOut() {
        members.settleAndCheck();
        assertThat(members.all()).flatMap(AuditedMember::resets).isEmpty();
    }
}
