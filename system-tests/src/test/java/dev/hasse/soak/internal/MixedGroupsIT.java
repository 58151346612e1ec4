package dev.hasse.soak.internal;

import static dev.hasse.soak.internal.Cluster.unless;
import static dev.hasse.soak.internal.Version.CURRENT;
import static dev.hasse.soak.internal.Version.RELEASED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.CausalToken;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** A released member, bob, beside a current one, alice, whose port also serves other groups. Both are durable. */
@Tag("slow")
class MixedGroupsIT {
    private static final List<String> NAMES = List.of("alice", "bob");
    private static final int MESSAGES = 20;

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path directory;

    private Cluster cluster;

    @BeforeEach
    void plan() throws Exception {
        Version.requireRelease();
        cluster = new Cluster(
                new Cluster.Plan(NAMES, Set.copyOf(NAMES), Duration.ofSeconds(2), Duration.ofHours(1)), directory);
        cluster.deploy("alice", CURRENT.with("neighbour=first", "neighbour=second"));
        cluster.deploy("bob", RELEASED.with());
        cluster.setRate(100);
    }

    @AfterEach
    void stop() throws Exception {
        if (cluster != null) {
            cluster.close();
        }
    }

    @Test
    void aSharedPortServesAReleasedMemberAndTokensFollowItsUpgradeAndRollback() throws Exception {
        cluster.start("alice");
        cluster.awaitTraffic(MESSAGES);
        cluster.startMissing();
        assertThat(Version.of(cluster.node("bob"))).isEqualTo(RELEASED);
        assertThat(cluster.node("alice").ask("closeNeighbour")).isEqualTo("closed");
        cluster.awaitTraffic(MESSAGES);
        exchangeTokens(Optional.empty());

        restartBob(CURRENT);
        exchangeTokens(Optional.of("ledger"));
        String foreign = CausalToken.of("second", List.of()).toString();
        assertThat(cluster.node("bob").ask("await " + foreign)).contains("refused", "\"second\"", "\"ledger\"");

        restartBob(RELEASED);
        exchangeTokens(Optional.empty());
        cluster.settle();
        assertThat(cluster.referee().resetReasons()).isEmpty();
    }

    private void restartBob(Version version) throws Exception {
        cluster.closeInOrder("bob");
        cluster.deploy("bob", version.with());
        cluster.startMissing();
        assertThat(Version.of(cluster.node("bob"))).isEqualTo(version);
        cluster.awaitTraffic(MESSAGES);
    }

    private void exchangeTokens(Optional<String> named) throws Exception {
        Node alice = cluster.node("alice");
        Node bob = cluster.node("bob");
        cluster.await(() -> unless(
                CausalToken.parse(alice.ask("token")).group().equals(named), "alice's tokens do not name " + named));
        assertThat(bob.ask("await " + alice.ask("token"))).isEqualTo("delivered");
        assertThat(alice.ask("await " + bob.ask("token"))).isEqualTo("delivered");
    }
}
