package dev.hasse.netty;

import static dev.hasse.contract.Members.address;
import static dev.hasse.contract.Members.count;
import static dev.hasse.contract.Members.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.Group;
import dev.hasse.JoinException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.contract.Clock;
import dev.hasse.contract.Load;
import dev.hasse.contract.Proxy;
import dev.hasse.contract.Scope;
import dev.hasse.sim.internal.audit.AuditedMember;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import io.netty.channel.EventLoopGroup;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class GroupFaultsTest extends GroupTest {
    private final List<Proxy> proxies = new ArrayList<>();

    @Test
    void twoMembersDialEachOtherAtOnce() throws Exception {
        Proxied toAlice = proxied();
        Proxied toBob = proxied();
        proxies.addAll(List.of(toAlice.proxy(), toBob.proxy()));
        String[] seeds = proxies.stream().map(Proxy::address).toArray(String[]::new);
        members.build("alice", toAlice.transport(), seeds);
        members.build("bob", toBob.transport(), seeds);
        proxies.forEach(Proxy::freeze);
        List<? extends CompletableFuture<?>> joins = members.all().stream()
                .map(member -> member.group().joinAsync(member))
                .toList();
        Clock.REAL.until("both dials", () -> proxies.stream().allMatch(proxy -> proxy.open() == 1));
        proxies.forEach(Proxy::thaw);
        joins.forEach(members::await);
        members.awaitOneView();
        try (Load load = new Load(members.all(), 100)) {
            load.send(500);
        }
        members.settleAndCheck();
        assertThat(proxies).allMatch(proxy -> proxy.accepted() == 1);
    }

    @Test
    void connectionsCutMidFrameAreReplaced() throws Exception {
        formBehindProxies();
        try (Load load = new Load(members.all(), 4000)) {
            for (int round = 1; round <= 8; round++) {
                int cuts = cuts();
                long bytes = 7001L * round;
                proxies.forEach(proxy -> proxy.cutAfter(bytes));
                load.send(300);
                Clock.REAL.until("a cut", () -> cuts() > cuts);
            }
        }
        members.settleAndCheck();
        assertThat(members.count("served_events")).isPositive();
        assertThat(members.all()).allMatch(member -> member.resets().isEmpty());
    }

    @Test
    void connectionsThatGoSilentAreReplaced() throws Exception {
        members.configure(builder -> builder.suspectAfter(Duration.ofMillis(500)));
        formBehindProxies();
        int accepted = proxies.stream().mapToInt(Proxy::accepted).sum();
        try (Load load = new Load(members.all(), 1000)) {
            load.surge(600);
            proxies.forEach(Proxy::silence);
            load.send(600);
        }
        members.settleAndCheck();
        assertThat(proxies.stream().mapToInt(Proxy::accepted).sum()).isGreaterThan(accepted);
        assertThat(members.all()).allMatch(member -> member.resets().isEmpty());
    }

    /** It sends more than the heap of this JVM, or its direct memory, could hold. */
    @Tag("slow")
    @Test
    void aPeerThatStopsReadingCostsBoundedMemoryAndTheOthersGoOn() {
        int budget = 24 << 20;
        members.configure(builder -> builder.suspectAfter(Duration.ofSeconds(1)).retentionBudget(budget));
        AuditedMember alice = form("alice", "bob").get(0);
        EventLoopGroup carolsLoop = EventLoops.nio(1);
        scope.add(() -> carolsLoop.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly());
        AuditedMember carol = members.join(
                "carol", NettyTransport.builder().eventLoopGroup(carolsLoop).build(), address(alice));
        CompletableFuture<Void> wake = new CompletableFuture<>();
        scope.add(() -> wake.complete(null));
        carolsLoop.execute(wake::join);

        long directBefore = directBytes();
        byte[] payload = new byte[200_000];
        for (int i = 0; i < 1500; i++) {
            alice.multicast(payload);
            if (i % 10 == 0) {
                assertThat(count(alice, "log_bytes")).isLessThan(budget);
                assertThat(directBytes() - directBefore).isLessThan(48 << 20);
            }
        }
        eventually(() -> assertThat(members.all().get(1).deliveries()).isEqualTo(1500));
        wake.complete(null);
        eventually(() -> assertThat(carol.resets()).hasSize(1));
        members.settleAndCheck();
    }

    @Test
    void foreignClientsLeaveTheGroupUndisturbed() throws Exception {
        String alice = address(form("alice", "bob").get(0));
        Group other = scope.add(CausalGroup.builder("invoices")
                .memberName("mallory")
                .transport(new HeldClock(plain()))
                .seeds(alice)
                .joinTimeout(Duration.ofMillis(800))
                .build());
        try (Load load = new Load(members.all(), 1000)) {
            for (int i = 0; i < 5; i++) {
                load.surge(200);
                visit(alice, "GET / HTTP/1.1\r\n\r\n".getBytes(UTF_8));
                visit(alice, new byte[0]);
                visit(alice, Hellos.hello(1, 99, Scope.GROUP, "127.0.0.1:1"));
            }
            assertThatThrownBy(() -> other.join(message -> {}))
                    .isInstanceOf(JoinException.class)
                    .hasMessageContainingAll(alice, "it belongs to group \"orders\"");
        }
        members.settleAndCheck();
        assertThat(logs.containing("at " + alice + " refused"))
                .satisfiesExactly(
                        line -> assertThat(line).contains("HTTP"),
                        line -> assertThat(line).contains("port scanner"),
                        line -> assertThat(line).contains("wire version 99"),
                        line -> assertThat(line).contains("\"invoices\""));
        assertThat(members.count("suspected_members")).isZero();
    }

    private void formBehindProxies() throws IOException {
        for (String name : List.of("alice", "bob", "carol")) {
            Proxied proxied = proxied();
            proxies.add(proxied.proxy());
            members.join(name, proxied.transport(), proxies.get(0).address());
        }
    }

    private int cuts() {
        return proxies.stream().mapToInt(Proxy::cuts).sum();
    }

    private void visit(String address, byte[] opening) throws IOException {
        Socket socket = connectTo(address);
        socket.getOutputStream().write(opening);
        socket.shutdownOutput();
        readToEnd(socket);
    }

    private static long directBytes() {
        return ((ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT)
                .metric()
                .usedDirectMemory();
    }
}
