package dev.hasse.sim.story;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.internal.support.RetentionPool;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Another group in alice's process uses up the retention that they share. Bob's process has plenty. */
class SharedRetentionTest extends Story {
    private static final long POOL_BYTES = 1 << 20;
    private static final long FLOOR_BYTES = POOL_BYTES / 16;
    private static final int PAYLOAD_BYTES = 2000;
    private static final int BEYOND_THE_FLOOR = 40;

    private final RetentionPool pool = new RetentionPool(POOL_BYTES);
    private final RetentionPool.Account neighbour = pool.open(() -> {});
    private Actor alice;
    private Actor bob;
    private Actor carol;

    @BeforeEach
    void form() {
        world.retentionPools.put("alice", pool);
        alice = join("alice");
        bob = joinDurable("bob");
        carol = join("carol");
    }

    @Test
    void aFloorHoldsPeersBackAndLeavesAnAbsentMemberItsEvictAfter() {
        useUp();
        partition("alice bob", "carol");

        assertHeldWithoutEvicting(bob);
        healAndSettle();
        assertThat(carol.resets).isEmpty();
    }

    @Test
    void aNewcomerLearnsOfAFloor() {
        useUp();
        Actor dave = join("dave");
        partition("alice bob dave", "carol");

        assertHeldWithoutEvicting(dave);
    }

    @Test
    void soDoesAMemberThatHasRestarted() {
        useUp();
        crash(bob);
        bob = joinDurable("bob");
        partition("alice bob", "carol");

        assertHeldWithoutEvicting(bob);
    }

    @Test
    void aFloorEvictsNobodyThoughTheFirstReportsToARestartedMemberAreLost() {
        useUp();
        cut(alice, bob, carol);
        crash(bob);
        bob = joinDurable("bob");
        run(ofSeconds(2));
        healAndSettle();
        run(ofSeconds(2));
        partition("alice bob", "carol");

        assertHeldWithoutEvicting(bob);
    }

    @Test
    void lostReportsOfAFloorAndOfItsEndAreMadeUpFor() {
        cut(alice, bob, carol);
        useUp();
        healAndSettle();
        run(ofSeconds(2));
        assertThat(sendAtOnce(bob)).isLessThan(BEYOND_THE_FLOOR);
        settle();

        cut(alice, bob, carol);
        neighbour.sent.set(0);
        run(ofSeconds(1));
        healAndSettle();
        run(ofSeconds(2));
        assertThat(sendAtOnce(bob)).isEqualTo(BEYOND_THE_FLOOR);
    }

    @Test
    void theFloorOfAMemberThatIsOutOfReachHoldsNobody() {
        useUp();
        partition("alice", "bob carol");
        run(SUSPECT_AFTER.plusSeconds(1));

        assertThat(sendAtOnce(bob)).isEqualTo(BEYOND_THE_FLOOR);
    }

    @Test
    void aGroupWhoseMembersAreAllPresentGoesOnAtItsFloor() {
        useUp();

        assertThat(timed(() -> {
                    for (int i = 0; i < 5 * BEYOND_THE_FLOOR; i++) {
                        bob.group.multicast(new byte[PAYLOAD_BYTES]);
                    }
                }))
                .isLessThan(ofSeconds(1));
        assertThat(bob.counter("blocked_sends")).isPositive();
    }

    private void assertHeldWithoutEvicting(Actor sender) {
        for (int second = 0; second < EVICT_AFTER.toSeconds() - 5; second++) {
            sendAtOnce(sender);
            run(ofSeconds(1));
        }
        assertThat(sender.counter("retention_used_bytes")).isBetween(1L, FLOOR_BYTES / 3);
        assertThat(sender.view()).contains("carol");
    }

    private void useUp() {
        neighbour.sent.set(POOL_BYTES * 3 / 4);
        run(ofSeconds(1));
    }

    private Actor joinDurable(String host) {
        return join(host, builder -> builder.dataDirectory(Path.of(host)));
    }

    private static int sendAtOnce(Actor sender) {
        int sent = 0;
        while (sent < BEYOND_THE_FLOOR
                && sender.group.tryMulticast(new byte[PAYLOAD_BYTES]).isPresent()) {
            sent++;
        }
        return sent;
    }
}
