package dev.hasse.netty;

import static dev.hasse.contract.Members.address;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.Group;
import dev.hasse.JoinException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.contract.Authority;
import dev.hasse.contract.Clock;
import dev.hasse.contract.Load;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Proxy;
import dev.hasse.contract.Scope;
import io.netty.pkitesting.X509Bundle;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GroupTlsTest extends GroupTest {
    private static final List<String> NAMES = List.of("alice", "bob", "carol");

    private final List<Proxy> proxies = new ArrayList<>();

    @TempDir
    Path directory;

    @Test
    void aGroupChangesItsAuthorityUnderLoadWithoutARestart() throws Exception {
        Authority old = new Authority("old");
        Authority next = new Authority("next");
        for (String name : NAMES) {
            String hidden = Machine.freeAddress();
            Proxy proxy = scope.add(new Proxy(hidden));
            proxies.add(proxy);
            NettyTransport.Builder builder = identity(name, old.issue(name), old);
            members.join(
                    name,
                    builder.listen(hidden).advertise(proxy.address()).build(),
                    proxies.get(0).address());
        }
        try (Load load = new Load(members.all(), 2000)) {
            rotate(load, old, old, next);
            rotate(load, next, old, next);
            rotate(load, next, next);
        }
        String seed = address(members.all().get(0));
        members.join("dave", identity("dave", next.issue("dave"), next).build(), seed);
        members.settleAndCheck();
        assertThat(members.all()).allMatch(member -> member.resets().isEmpty());

        Group stale = scope.add(CausalGroup.builder(Scope.GROUP)
                .memberName("mallory")
                .transport(new HeldClock(
                        identity("mallory", old.issue("mallory"), old, next).build()))
                .seeds(seed)
                .joinTimeout(Duration.ofSeconds(1))
                .build());
        assertThatThrownBy(() -> stale.join(message -> {}))
                .isInstanceOf(JoinException.class)
                .hasMessageContaining(seed);
        logs.awaitLine("not from an authority that this member trusts");
    }

    /** Replaces every member's files, and then every connection, so that the new files are used. */
    private void rotate(Load load, Authority issuer, Authority... trusted) throws Exception {
        logs.clear();
        for (String name : NAMES) {
            Authority.install(directory.resolve(name), issuer.issue(name), trusted);
        }
        load.surge(300);
        proxies.forEach(Proxy::cutAll);
        load.send(300);
        Clock.REAL.until(
                "every member to reload",
                () -> NAMES.stream()
                        .allMatch(name -> logs.containing("Reloaded").stream().anyMatch(line -> line.contains(name))));
        members.settleAndCheck();
        assertThat(logs.warnings()).noneMatch(line -> line.contains("refused"));
    }

    private NettyTransport.Builder identity(String name, X509Bundle identity, Authority... trusted) throws Exception {
        Authority.install(directory.resolve(name), identity, trusted);
        return tlsFrom(directory.resolve(name));
    }
}
