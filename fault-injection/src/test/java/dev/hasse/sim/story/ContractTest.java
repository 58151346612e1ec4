package dev.hasse.sim.story;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.GroupStatus;
import dev.hasse.GroupStatus.State;
import dev.hasse.Message;
import dev.hasse.NotMemberException;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What the Javadoc of Group and GroupListener says of misuse, failure and status. */
class ContractTest extends TrioStory {
    private static final MemberId STRANGER = new MemberId("stranger", 1);
    private final RuntimeException poison = new IllegalStateException("poison");

    @Test
    void aMemberGoesThroughItsStatesAndSendsOnlyInOne() {
        Actor dave = build("dave");
        assertThat(dave.state()).isEqualTo(State.NEW);
        assertThat(dave.view()).isEmpty();
        assertThatThrownBy(() -> dave.say("early")).isInstanceOf(NotMemberException.class);
        dave.startJoining();
        assertThat(dave.state()).isEqualTo(State.JOINING);
        assertThatIllegalStateException().isThrownBy(() -> dave.group.join(dave));

        assertThat(await(dave.joined).member("dave")).contains(dave.id());
        assertThat(dave.state()).isEqualTo(State.MEMBER);
        assertThat(dave.calls).startsWith("restore", "view [alice, bob, carol, dave]");
        dave.group.close();
        dave.group.close();
        assertThat(dave.state()).isEqualTo(State.CLOSED);
        assertThatThrownBy(() -> dave.say("late")).isInstanceOf(NotMemberException.class);
        settle();
    }

    @Test
    void badArgumentsAreRefusedAndUseNoNumber() {
        Event before = alice.say("before");
        assertThatNullPointerException().isThrownBy(() -> alice.group.multicast(null));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> alice.group.multicast(new byte[(8 << 20) + 1]))
                .withMessageContaining("maxMessageSize");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> alice.group.multicastTo(Set.of(STRANGER), new byte[1]))
                .withMessageContaining("stranger");
        assertThatIllegalArgumentException().isThrownBy(() -> alice.group.evict(STRANGER));
        assertThatIllegalArgumentException().isThrownBy(() -> alice.group.evict(alice.id()));

        assertThat(alice.say("after").id().sequence()).isEqualTo(before.id().sequence() + 1);
        settle();
    }

    @Test
    void payloadsAreCopiedBothWays() {
        byte[] payload = "héllo".getBytes(UTF_8);
        alice.group.multicast(payload);
        payload[0] = 0;
        settle();

        Message message = bob.delivered.get(0);
        message.payload()[0] = 0;
        assertThat(message.text()).isEqualTo("héllo");
        assertThat(message.payloadBuffer().isReadOnly()).isTrue();
        assertThat(message.destinations()).isEmpty();
        assertThat(message.replayed()).isFalse();
    }

    @Test
    void returningFromOnErrorSkipsTheMessage() {
        List<String> skipped = new ArrayList<>();
        poison(bob);
        bob.onError = (message, error) -> skipped.add(message.text() + ": " + error.getMessage());
        alice.say("bad");
        alice.say("good");
        settle();

        assertThat(skipped).containsExactly("bad: poison");
        assertThat(bob.heard).containsExactly("good");
        assertThat(bob.counter("skipped_messages")).isEqualTo(1);
    }

    @Test
    void anErrorThatNobodyHandlesFailsTheMemberAndNotTheGroup() {
        poison(bob);
        alice.say("bad");
        alice.say("good");
        assertFails(bob);

        assertThat(bob.heard).isEmpty();
        assertThatThrownBy(() -> bob.say("still here?"))
                .isInstanceOf(NotMemberException.class)
                .hasRootCause(poison);
        assertThat(carol.heard).containsExactly("bad", "good");
    }

    @Test
    void anErrorInOnViewChangeFailsTheMember() {
        bob.onView = view -> {
            throw poison;
        };
        startThrough(alice, "dave");
        assertFails(bob);
    }

    @Test
    void aSponsorWhoseSnapshotThrowsFailsAndTheNewcomerFindsAnother() {
        bob.onSnapshot = () -> {
            throw poison;
        };
        partition("dave", "alice carol");
        Actor dave = build("dave").startJoining();
        runUntil(() -> bob.state() == State.FAILED);
        world.faults.heal();
        assertFails(bob);
        assertThat(dave.view()).containsExactly("alice", "carol", "dave");
    }

    @Test
    void aListenerMayLeaveFromItsCallback() {
        bob.onMessage = message -> bob.group.leave();
        alice.say("go away");
        await(bob.group.whenClosed());
        settle();
        assertThat(alice.view()).containsExactly("alice", "carol");
    }

    @Test
    void callbacksMayRunOnTheLoop() {
        Actor dave = join("dave", builder -> builder.deliveryExecutor(Runnable::run));
        dave.answers("ping", "pong");
        // There is no delivery thread to stall.
        stall(dave);
        alice.say("ping");
        run(MOMENT);
        assertThat(alice.heard).containsExactly("ping", "pong");
    }

    @Test
    void statusShowsWhoLagsAndWhoIsSilent() {
        crash(carol);
        alice.say("one");
        alice.say("two");
        run(ofSeconds(8));
        GroupStatus status = alice.group.status();

        assertThat(status.address()).isEqualTo("alice");
        assertThat(status.members()).map(GroupStatus.MemberStatus::lag).containsExactly(0L, 0L, 2L);
        assertThat(status.members()).map(GroupStatus.MemberStatus::reachable).containsExactly(true, true, false);
        assertThat(status.members().get(2).silence()).isBetween(ofSeconds(7), ofSeconds(9));
        assertThat(status.holdingStability()).containsExactly(carol.id());
        assertThat(status.counters())
                .containsEntry("sent_messages", 2L)
                .containsEntry("log_events", 2L)
                .containsEntry("unreachable_members", 1L);
        assertThat(status.toString()).contains("carol", "unreachable");
    }

    @Test
    void anOperatorEvictsWithoutAMajority() {
        crash(alice, bob);
        run(EVICT_AFTER.multipliedBy(2));
        assertThat(carol.view()).hasSize(3);

        carol.group.evict(alice.id());
        carol.group.evict(bob.id());
        settle();
        assertThat(carol.view()).containsExactly("carol");
    }

    private void poison(Actor member) {
        member.onMessage = message -> {
            if (message.text().equals("bad")) {
                throw poison;
            }
        };
    }

    private void assertFails(Actor member) {
        errorsExpected = true;
        assertThatThrownBy(() -> await(member.group.whenClosed())).hasRootCause(poison);
        assertThat(member.state()).isEqualTo(State.FAILED);
        settle();
        assertThat(alice.view()).doesNotContain(member.host);
    }
}
