package dev.hasse.netty;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hasse.HasseException;
import dev.hasse.contract.Clock;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Scope;
import io.netty.channel.EventLoopGroup;
import java.net.BindException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpeningTest extends SocketTest {
    @ParameterizedTest
    @ValueSource(
            strings = {"", "7801", "host", "host:", ":7801", "host:65536", "host:-1", "::1:7801", "[x]:1", "tcp://h:1"})
    void aMalformedAddressNamesItsSettingAndForm(String address) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> NettyTransport.builder().listen(address))
                .withMessageContainingAll("listen", "host:port");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> NettyTransport.builder().advertise(address))
                .withMessageContaining("advertise");
        Peer alice = scope.peer(plain());
        assertThatIllegalArgumentException()
                .isThrownBy(() -> alice.endpoint().checkSeed(address))
                .withMessageContainingAll("seed", "host:port");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.0.0.0:0", "[::]:0", "192.0.2.1:7801"})
    void offLoopbackNeedsTlsOrPermission(String address) {
        assertThatIllegalStateException()
                .isThrownBy(NettyTransport.builder().listen(address)::build)
                .withMessageContainingAll("tls(", "allowPlaintext()");
    }

    @Test
    void aWildcardNeedsAnAddressToAdvertise() {
        NettyTransport.Builder wildcard =
                NettyTransport.builder().listen("0.0.0.0:0").allowPlaintext();
        assertThatIllegalStateException().isThrownBy(wildcard::build).withMessageContaining("advertise");
        assertThatIllegalArgumentException().isThrownBy(() -> wildcard.advertise("0.0.0.0:7801"));
        assertThat(wildcard.advertise("node-1.example:0").build()).isNotNull();
    }

    @Test
    void portZeroBecomesTheRealPortInWhatIsAdvertised() {
        Peer alice =
                scope.peer(NettyTransport.builder().advertise(" localhost:0 ").build());
        assertThat(alice.address()).matches("localhost:[1-9]\\d+");
        exchange(scope.peer(plain()), alice, "by name");
    }

    @Test
    void speaksIpv6() throws Exception {
        assumeTrue(
                NetworkInterface.getByInetAddress(InetAddress.getAllByName("::1")[0]) != null,
                "there is no IPv6 loopback");
        Peer alice = scope.peer(at("[::1]:0"));
        assertThat(alice.address()).startsWith("[::1]:");
        exchange(scope.peer(plain()), alice, "hello");
    }

    @Test
    void aTakenPortIsNamedAndLeavesNoThread() {
        Peer alice = scope.peer(plain());
        assertThatThrownBy(() -> scope.peer(at(alice.address()), "late", 1))
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll(alice.address(), "the port is taken")
                .hasCauseInstanceOf(BindException.class);
        Clock.REAL.until(
                "its thread to end", () -> Machine.threadNames().stream().noneMatch(name -> name.contains("-late-")));
    }

    @Test
    void aPortIsFreeAsSoonAsClosingReturns() {
        String address = Machine.freeAddress();
        NettyTransport transport = NettyTransport.builder()
                .listen(address)
                .eventLoopGroup(loops(EventLoops.nio(2)))
                .build();
        Peer bob = scope.peer(plain());
        for (int i = 0; i < 10; i++) {
            try (Peer alice = scope.peer(transport)) {
                exchange(alice, bob, "round " + i);
            }
        }
    }

    @Test
    void anUnusableEventLoopGroupIsNamed() {
        EventLoopGroup local = loops(EventLoops.withoutSockets());
        NettyTransport transport =
                NettyTransport.builder().eventLoopGroup(local).build();
        assertThatThrownBy(() -> scope.peer(transport))
                .hasMessageContainingAll("eventLoopGroup must be", "Nio", "Epoll");
        local.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly();
        assertThatThrownBy(() -> scope.peer(transport)).hasMessageContaining("shut down");
    }

    @Test
    void itsThreadsAreNamedAndEndWithItEvenWhenTheCloserIsInterrupted() {
        Peer alice = scope.peer(plain(), "named", 1);
        alice.probe("localhost:" + port(alice.address()));
        assertThat(Machine.threadNames())
                .anyMatch(name -> name.startsWith("hasse-io-named-"))
                .anyMatch(name -> name.startsWith("hasse-dns-named-"));
        Thread.currentThread().interrupt();
        alice.close();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(Machine.threadNames()).noneMatch(name -> name.contains("-named-"));
    }

    @Test
    void aGroupNameMustFitTheHandshake() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> scope.peer(plain(), Scope.GROUP.repeat(200), 1))
                .withMessageContaining("1024");
    }

    private EventLoopGroup loops(EventLoopGroup group) {
        scope.add(() -> group.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly());
        return group;
    }
}
