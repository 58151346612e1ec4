package dev.hasse.sim.story;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.CausalToken;
import dev.hasse.EventLostException;
import dev.hasse.GroupStatus.State;
import dev.hasse.NotMemberException;
import dev.hasse.View;
import dev.hasse.time.Event;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FuturesTest extends TrioStory {
    @Test
    void aTokenGivesReadYourWritesAtAnotherMember() {
        cutData(alice, carol);
        cutData(bob, carol);
        alice.say("write");
        CausalToken token = CausalToken.parse(alice.group.token().toString());
        CompletableFuture<List<String>> read =
                carol.group.whenDelivered(token).thenCompose(done -> carol.group.read(() -> List.copyOf(carol.heard)));
        run(ofSeconds(2));
        assertThat(read).isNotDone();

        world.faults.heal();
        assertThat(await(read)).containsExactly("write");
    }

    @Test
    void aTokenOfAnotherGroupFailsAtOnceEvenIfItsEventsExistHere() {
        alice.say("write");
        settle();
        CausalToken own = CausalToken.parse(alice.group.token().toString());

        assertThat(own.group()).isPresent();
        assertThat(bob.group.whenDelivered(CausalToken.of("other", own.events())))
                .isCompletedExceptionally()
                .failsWithin(Duration.ZERO)
                .withThrowableThat()
                .withCauseInstanceOf(IllegalArgumentException.class)
                .withMessageContainingAll("other", own.group().orElseThrow());
        await(bob.group.whenDelivered(own));
        await(bob.group.whenDelivered(CausalToken.of(own.events())));
    }

    @Test
    void aTokenOfAMemberThatHasLongLeftIsSatisfiedAtANewcomer() {
        carol.say("write");
        CausalToken token = carol.group.token();
        carol.group.leave();
        settle();
        Actor dave = join("dave");

        await(dave.group.whenDelivered(token));
        assertThat(dave.heard).containsExactly("write");
    }

    @Test
    void waitingForAnEventThatTheGroupNeverGotFails() {
        cut(carol, alice, bob);
        Event lost = carol.say("lost");
        CausalToken token = carol.group.token();
        CompletableFuture<Void> early = alice.group.whenDelivered(token);
        crash(carol);
        settle();

        for (var wait : List.of(early, bob.group.whenDelivered(token), bob.group.whenStable(lost.id()))) {
            assertThatThrownBy(() -> await(wait)).hasCauseInstanceOf(EventLostException.class);
        }
    }

    @Test
    void duringAResetATokenCoversTheOldStateUntilTheNewOneIsRestored() {
        cut(carol, alice, bob);
        carol.say("only carol has this");
        run(MOMENT);
        alice.group.evict(carol.id());
        run(MOMENT);
        world.faults.heal();
        // The new snapshot then waits for the delivery thread, while the application still has the old state.
        slow(carol, ofSeconds(1));
        carol.calls.clear();
        Set<CausalToken> tokens = new LinkedHashSet<>();
        runUntil(() -> {
            boolean restored = carol.calls.contains("restore");
            if (!restored) {
                tokens.add(carol.group.token());
            }
            return restored;
        });
        healAndSettle();

        assertThat(carol.counter("removal_resets")).isEqualTo(1);
        assertThat(carol.handedBack()).containsExactly("only carol has this");
        assertThat(tokens)
                .isNotEmpty()
                .allSatisfy(token -> assertThatThrownBy(() -> await(alice.group.whenDelivered(token)))
                        .hasCauseInstanceOf(EventLostException.class));
    }

    @Test
    void anEventIsStableOnlyOnceTheSlowestListenerHasIt() {
        stall(carol);
        Event sent = alice.say("hello");
        CompletableFuture<Void> stable = alice.group.whenStable(sent.id());
        run(ofSeconds(10));
        assertThat(stable).isNotDone();
        assertThat(alice.stable).noneMatch(time -> time.covers(sent.id()));

        resume(carol);
        await(stable);
        assertThat(carol.heard).containsExactly("hello");
        settle();
        assertThat(List.of(alice, bob, carol))
                .allMatch(member -> member.stable.get(member.stable.size() - 1).covers(sent.id()));
    }

    @Test
    void callsOfOnStableCoalesce() {
        alice.stable.clear();
        for (int i = 0; i < 999; i++) {
            alice.say("m" + i);
        }
        Event last = alice.say("last");
        settle();
        // Stability advances with the reports, of which one burst takes only a few, and not with each message.
        assertThat(alice.stable).hasSizeBetween(1, 4);
        assertThat(alice.stable.get(alice.stable.size() - 1).covers(last.id())).isTrue();
    }

    @Test
    void submittedTasksSeeTheirOwnEarlierSends() {
        for (int i = 0; i < 5; i++) {
            var unused = alice.group.submit(() -> alice.say("ticket " + alice.heard.size()));
        }
        settle();
        assertThat(bob.heard).containsExactly("ticket 0", "ticket 1", "ticket 2", "ticket 3", "ticket 4");
    }

    @Test
    void aTaskThatThrowsFailsOnlyItsFuture() {
        IOException trouble = new IOException("trouble");
        assertThatThrownBy(() -> await(alice.group.submit(() -> {
                    throw trouble;
                })))
                .hasCause(trouble);
        assertThat(alice.state()).isEqualTo(State.MEMBER);
    }

    @Test
    void waitingInsideACallbackThrowsInsteadOfHanging() {
        alice.onMessage = message -> {
            assertThatThrownBy(
                            () -> alice.group.whenStable(message.event().id()).get())
                    .isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(() ->
                            alice.group.whenMembers(4).thenApply(View::members).join())
                    .isInstanceOf(IllegalStateException.class);
        };
        bob.say("hello");
        settle();
        assertThat(alice.heard).containsExactly("hello");
    }

    @Test
    void aBlockingGetLetsSimulatedTimePass() throws Exception {
        alice.group.whenStable(alice.say("hello").id()).get();
        assertThat(carol.heard).containsExactly("hello");
    }

    @ParameterizedTest
    @ValueSource(strings = {"whenMembers", "whenStable", "whenDelivered", "read", "submit"})
    void cancellingAFutureFreesItsWaiter(String call) {
        // With the listener stuck, even a wait for an event that is here stays open.
        stall(alice);
        Event sent = alice.say("hello");
        run(MOMENT);
        long before = alice.counter("waiting_futures");
        WeakReference<CompletableFuture<?>> future = new WeakReference<>(
                switch (call) {
                    case "whenMembers" -> alice.group.whenMembers(100);
                    case "whenStable" -> alice.group.whenStable(sent.id());
                    case "whenDelivered" -> alice.group.whenDelivered(alice.group.token());
                    case "read" -> alice.group.read(() -> 1);
                    default -> alice.group.submit(() -> 1);
                });
        run(MOMENT);
        assertThat(alice.counter("waiting_futures")).isEqualTo(before + 1);

        future.get().cancel(false);
        run(MOMENT);
        Awaitility.await("the collection of the future").until(() -> {
            System.gc();
            return future.refersTo(null);
        });
        assertThat(alice.counter("waiting_futures")).isEqualTo(before);
    }

    @Test
    void whenMembersGivesTheFirstViewThatIsLargeEnough() {
        CompletableFuture<View> four = alice.group.whenMembers(4);
        assertThat(await(alice.group.whenMembers(2)).members()).hasSize(3);
        assertThat(four).isNotDone();
        join("dave");
        assertThat(await(four).members()).hasSize(4);
    }

    @Test
    void closingEndsOpenFutures() {
        CompletableFuture<View> crowd = alice.group.whenMembers(100);
        alice.group.close();
        assertThatThrownBy(() -> await(crowd)).hasCauseInstanceOf(NotMemberException.class);
        assertThatThrownBy(() -> await(alice.group.read(() -> 1))).hasCauseInstanceOf(NotMemberException.class);
    }

    @Test
    void whenDurableNeedsADataDirectory() {
        assertThatThrownBy(
                        () -> await(alice.group.whenDurable(alice.say("hello").id())))
                .cause()
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContaining("dataDirectory");
    }
}
