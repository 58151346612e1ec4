package dev.hasse.sim.story;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.hasse.BackpressureException;
import dev.hasse.time.Event;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class FlowTest extends Story {
    private static final byte[] KILOBYTE = new byte[1000];
    private static final long BUDGET = 120_000;

    private Actor alice;
    private Actor bob;
    private Actor carol;

    @Test
    void aFullWindowHoldsSendsAndSubmitsButNotReads() {
        formWithWindow(ofSeconds(30));
        stall(carol);
        // A message is charged 64 bytes more than its payload, so ten do not fit into the window.
        assertThat(fill(alice)).isEqualTo(9);
        await(alice.group.read(() -> alice.group.multicast(KILOBYTE)));
        CompletableFuture<Void> writable = alice.group.whenWritable();
        CompletableFuture<Event> submitted = alice.group.submit(() -> alice.group.multicast(KILOBYTE));
        assertThat(await(alice.group.read(() -> "read"))).isEqualTo("read");
        run(ofSeconds(1));
        assertThat(writable).isNotDone();
        assertThat(submitted).isNotDone();

        resume(carol);
        await(writable);
        await(submitted);
        settle();
    }

    @Test
    void aSendThatTimesOutNamesTheSlowMemberAndTheSetting() {
        formWithWindow(ofSeconds(1));
        stall(carol);
        int sent = fill(alice);
        BackpressureException refusal =
                catchThrowableOfType(BackpressureException.class, () -> alice.group.multicast(KILOBYTE));

        assertThat(refusal.heldBy()).containsExactly(carol.id());
        assertThat(refusal).hasMessageContainingAll("alice", "carol", "sendTimeout", "sendWindow", "Nothing was sent");
        healAndSettle();
        assertThat(bob.heard).hasSize(sent);
    }

    @Test
    void sendersThatWaitAreServedInTurn() {
        formWithWindow(ofSeconds(30));
        slow(carol, ofMillis(20));
        fill(alice);
        List<String> callers = new ArrayList<>();
        for (int i = 0; i < 40; i++) {
            String text = i + ":" + "x".repeat(i % 7 * 1000);
            world.scheduler.after(i * 1000L, () -> {
                callers.add(text);
                alice.say(text);
            });
        }
        List<Event> overtakers = new ArrayList<>();
        world.scheduler.after(
                ofMillis(100).toNanos(),
                () -> alice.group.tryMulticast(new byte[1]).ifPresent(overtakers::add));

        run(ofSeconds(1));
        healAndSettle();

        assertThat(overtakers).isEmpty();
        assertThat(bob.heard).endsWith(callers.toArray(String[]::new));
    }

    @Test
    void aStalledMemberDropsOutOfTheWindow() {
        formWithWindow(ofSeconds(30));
        stall(carol);
        fill(alice);
        assertThat(timed(() -> alice.group.multicast(KILOBYTE))).isBetween(ofSeconds(4), ofSeconds(8));
    }

    @Test
    void anEmptyWindowAdmitsAMessageLargerThanItself() {
        formWithWindow(Duration.ZERO);
        alice.group.multicast(new byte[8 << 20]);
        settle();
        assertThat(carol.delivered.get(0).payloadBuffer().remaining()).isEqualTo(8 << 20);
    }

    @Test
    void listenersThatAnswerEachOtherOverdrawTheWindowInsteadOfWaiting() {
        formWithWindow(ofSeconds(30));
        for (Actor member : new Actor[] {alice, bob}) {
            member.onMessage = message -> {
                if (message.text().equals("go")) {
                    for (int i = 0; i < 50; i++) {
                        member.group.multicast(KILOBYTE);
                    }
                }
            };
        }
        carol.say("go");
        run(ofMillis(100));
        assertThat(carol.heard).hasSize(101);
    }

    @Test
    void atTheRetentionLimitAMinorityIsRefusedAndToldWhoHoldsItUp() {
        formWithBudget();
        partition("alice", "bob carol");
        run(SUSPECT_AFTER.multipliedBy(2));
        assertThat(fill(alice) * 1000L).isBetween(BUDGET / 6, BUDGET / 3);

        assertThatThrownBy(() -> alice.group.multicast(KILOBYTE))
                .isInstanceOf(BackpressureException.class)
                .hasMessageContainingAll("retentionBudget", "bob", "carol", "unreachable", "evict", "Nothing was sent");
        assertThat(alice.group.status().holdingStability()).containsExactlyInAnyOrder(bob.id(), carol.id());
        assertThat(alice.counter("log_bytes")).isLessThanOrEqualTo(BUDGET / 3);
        // A quarter of the share is kept for callbacks.
        await(alice.group.read(() -> alice.group.multicast(KILOBYTE)));
        healAndSettle();
    }

    @Test
    void aMemberThatKeepsASenderAtItsLimitIsEvictedEarly() {
        formWithBudget();
        crash(carol);
        Duration took = timed(() -> runUntilEvictedWhileFilling());
        assertThat(took).isBetween(SUSPECT_AFTER.minus(ofSeconds(1)), SUSPECT_AFTER.multipliedBy(3));
        settle();
        assertThat(alice.group.tryMulticast(KILOBYTE)).isPresent();
    }

    private void runUntilEvictedWhileFilling() {
        for (int i = 0; i < 100 && alice.view().contains("carol"); i++) {
            fill(alice);
            run(ofMillis(500));
        }
    }

    private void formWithWindow(Duration sendTimeout) {
        settings = builder -> builder.sendWindow(10_500).sendTimeout(sendTimeout);
        form();
    }

    private void formWithBudget() {
        settings = builder -> builder.retentionBudget(BUDGET).sendTimeout(ofSeconds(1));
        form();
    }

    private void form() {
        alice = join("alice");
        bob = join("bob");
        carol = join("carol");
    }

    private int fill(Actor sender) {
        int sent = 0;
        while (sent < 1000 && sender.group.tryMulticast(KILOBYTE).isPresent()) {
            sent++;
        }
        return sent;
    }
}
