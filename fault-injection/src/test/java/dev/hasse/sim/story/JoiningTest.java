package dev.hasse.sim.story;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.JoinException;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JoiningTest extends TrioStory {
    @Test
    void aJoinEndsThroughAnotherSponsorWhenTheFirstDiesHalfway() {
        bob.say("before");
        settle();
        alice.snapshotPadding = 4 << 20;
        throttle(2 << 20);
        partition("dave", "bob carol");
        Actor dave = build("dave").startJoining();
        runUntil(() -> dave.counter("received_frame_bytes") > 1 << 20);
        crash(alice);
        bob.say("during");
        world.faults.heal();
        await(dave.joined);
        bob.say("after");
        settle();

        assertThat(dave.heard).containsExactly("before", "during", "after");
        assertThat(dave.calls).containsOnlyOnce("restore");
        assertThat(dave.counter("failed_sponsor_joins")).isPositive();
        assertThat(bob.view()).containsExactly("bob", "carol", "dave");
    }

    @Test
    void aSponsorThatRestartsDoesNotAdmitTheSameIncarnationAgain() {
        cutData(alice, bob, carol);
        world.faults.link("alice", "dave", "slow", link -> link.bytesPerSecond = 50_000);
        alice.snapshotPadding = 1 << 20;
        Actor dave = startThrough(alice, "dave");
        runUntil(() -> alice.view().contains("dave"));
        MemberId firstTry = dave.id();
        run(ofMillis(100));
        crash(alice);
        world.faults.heal();
        startThrough(bob, "alice");
        await(dave.joined);
        settle();

        assertThat(dave.id()).isGreaterThan(firstTry);
        assertThat(bob.view()).containsExactly("alice", "bob", "carol", "dave");
    }

    @Test
    void aMemberThatRestartsWhileAnotherIsDeadStillMakesAMajority() {
        crash(alice, carol);
        startThrough(bob, "carol");
        settle();
        assertThat(bob.view()).containsExactly("bob", "carol");
    }

    @Test
    void twoNewcomersJoinThroughDifferentSponsorsUnderLoad() {
        List<String> said = new ArrayList<>();
        List<Actor> newcomers = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            said.add("m" + i);
            List.of(alice, bob, carol).get(i % 3).say("m" + i);
            if (i == 50) {
                newcomers.add(startThrough(alice, "dave"));
                newcomers.add(startThrough(bob, "erin"));
            }
            run(ofMillis(1).dividedBy(4));
        }
        settle();

        assertThat(newcomers).allSatisfy(newcomer -> {
            assertThat(newcomer.heard).containsExactlyInAnyOrderElementsOf(said);
            assertThat(newcomer.delivered).hasSizeBetween(1, 150);
        });
    }

    @Test
    void aSlowSnapshotIsProgressAndOutlastsEveryTimeout() {
        alice.snapshotPadding = 4 << 20;
        throttle(50_000);
        Actor dave = startThrough(alice, "dave");

        assertThat(timed(() -> await(dave.joined))).isGreaterThan(EVICT_AFTER.multipliedBy(2));
        settle();
        assertThat(total("sponsored_joins")).isEqualTo(3);
        assertThat(total("evicted_members")).isZero();
    }

    @Test
    void aNewcomersPastLeavesOutWhatItsSponsorHadSentButNotDelivered() {
        stall(alice);
        Actor dave = build("dave", builder -> builder.seeds("alice"));
        List<Event> greetings = new ArrayList<>();
        dave.onView = view -> greetings.add(dave.say("hello"));
        dave.startJoining();
        run(ofMillis(100));
        Event queued = alice.say("queued behind the admission");
        run(MOMENT);
        resume(alice);
        settle();

        assertThat(greetings.get(0).concurrentWith(queued)).isTrue();
        assertThat(dave.delivered).anyMatch(message -> message.event().equals(queued));
    }

    @Test
    void aQuickRestartIsANewMemberThatLosesNothingOfTheOld() {
        cut(carol, alice);
        Event old = carol.say("old");
        run(ofMillis(1));
        crash(carol);
        world.faults.heal();
        run(ofMillis(100));
        Actor again = startThrough(alice, "carol");
        assertThat(timed(() -> await(again.joined))).isLessThan(SUSPECT_AFTER);
        Event renewed = again.say("new");
        settle();

        assertThat(renewed.id().sequence()).isEqualTo(old.id().sequence());
        assertThat(List.of(alice, bob, again)).allSatisfy(member -> {
            assertThat(member.heard).containsExactlyInAnyOrder("old", "new");
            assertThat(member.view()).containsExactly("alice", "bob", "carol");
        });
    }

    @Test
    void aNameInUseElsewhereIsRefused() {
        errorsExpected = true;
        Actor impostor = build("elsewhere", builder -> builder.memberName("carol"));

        assertThatThrownBy(() -> impostor.group.join(impostor))
                .isInstanceOf(JoinException.class)
                .hasMessageContaining("carol");
        settle();
        assertThat(carol.resets).isEmpty();
    }

    @Test
    void aNewcomerWithAnotherMessageLimitJoinsAndTheGroupKeepsToTheSmaller() {
        Actor dave = join("dave", builder -> builder.maxMessageSize(1000));

        assertThatThrownBy(() -> alice.group.multicast(new byte[1001]))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("maxMessageSize is 1000 at dave");
        alice.group.multicast(new byte[1000]);
        settle();
        assertThat(dave.delivered).hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, -1})
    void aJumpOfTheWallClockChangesNothing(int hours) {
        int calls = alice.calls.size();
        world.faults.shiftClock("carol", ofHours(hours).toMillis());
        run(EVICT_AFTER.plus(ofSeconds(10)));
        assertThat(alice.calls).hasSize(calls);

        MemberId before = carol.id();
        crash(carol);
        assertThat(join("carol").id()).isGreaterThan(before);
    }
}
