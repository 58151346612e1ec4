package dev.hasse.sim.story;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class PartitionTest extends TrioStory {
    @Test
    void bothSidesGoOnAndGetEverythingAfterTheHeal() {
        partition("alice bob", "carol");
        run(SUSPECT_AFTER.multipliedBy(2));
        alice.say("left");
        carol.say("right");
        run(MOMENT);
        assertThat(bob.heard).containsExactly("left");
        assertThat(carol.heard).containsExactly("right");
        assertThat(carol.group.view().unreachable()).containsExactlyInAnyOrder(alice.id(), bob.id());

        healAndSettle();
        assertThat(bob.heard).containsExactly("left", "right");
        assertThat(carol.heard).containsExactly("right", "left");
        assertThat(carol.resets).isEmpty();
    }

    @Test
    void aLinkThatIsDeadOneWayIsBridgedByAThirdMember() {
        cut(alice, bob);
        for (int i = 0; i < 100; i++) {
            alice.say("m" + i);
            run(ofSeconds(1));
        }
        settle();

        assertThat(bob.heard).hasSize(100);
        assertThat(total("evicted_members")).isZero();
        assertThat(carol.counter("forwarded_events")).isPositive();
        assertThat(bob.group.status().members().get(0)).satisfies(seen -> {
            assertThat(seen.reachable()).isTrue();
            assertThat(seen.direct()).isFalse();
        });
    }

    @Test
    void aLinkThatFlapsForTenMinutesCostsNoMemberNoMessageAndFewLogLines() {
        int linesBefore = logLines();
        for (int i = 0; i < 300; i++) {
            partition("carol", "alice bob");
            carol.say("c" + i);
            alice.say("a" + i);
            run(ofSeconds(1));
            world.faults.heal();
            run(ofSeconds(1));
        }
        settle();

        assertThat(List.of(alice, bob, carol)).allSatisfy(member -> {
            assertThat(member.heard).hasSize(600);
            assertThat(member.resets).isEmpty();
        });
        assertThat(logLines() - linesBefore).isLessThan(100);
    }

    @Test
    void aPausedMemberSuspectsNobodyOnWaking() {
        world.faults.pause("alice");
        partition("alice", "bob carol");
        bob.say("meanwhile");
        run(EVICT_AFTER.minus(SUSPECT_AFTER).minus(ofMillis(1)));
        healAndSettle();

        assertThat(alice.heard).containsExactly("meanwhile");
        assertThat(alice.counter("suspected_members")).isZero();
        assertThat(total("evicted_members")).isZero();
    }

    @Test
    void newcomersDoNotMakeAMinorityAMajority() {
        partition("alice bob", "carol dave erin");
        Actor dave = startThrough(carol, "dave");
        Actor erin = startThrough(carol, "erin");
        run(EVICT_AFTER.multipliedBy(4));

        assertThat(List.of(carol, dave, erin))
                .allSatisfy(
                        member -> assertThat(member.view()).containsExactly("alice", "bob", "carol", "dave", "erin"));
        assertThat(alice.view()).containsExactly("alice", "bob");
        healAndSettle();
        assertThat(alice.resets).isEmpty();
        assertThat(alice.view()).hasSize(5);
    }

    @Test
    void inAnEvenSplitOnlyTheHalfWithTheLowestMemberEvicts() {
        Actor dave = join("dave");
        partition("alice dave", "bob carol");
        run(EVICT_AFTER.multipliedBy(2));

        assertThat(dave.view()).containsExactly("alice", "dave");
        assertThat(bob.view()).hasSize(4);
    }

    @Test
    void sidesThatEvictedEachOtherMergeAgain() {
        partition("alice bob", "carol");
        alice.group.evict(carol.id());
        carol.group.evict(alice.id());
        carol.group.evict(bob.id());
        alice.say("left");
        carol.say("right");
        run(ofSeconds(10));
        assertThat(carol.view()).containsExactly("carol");
        healAndSettle();

        assertThat(carol.heard).containsExactly("left");
        assertThat(carol.resets).singleElement().matches(reset -> !reset.complete());
        assertThat(alice.resets).isEmpty();
    }

    private int logLines() {
        return world.nodes().stream().mapToInt(node -> node.log().size()).sum();
    }
}
