package dev.hasse.service;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.hasse.causal.CausalGroup;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class AgreedOrderTest extends SimulatedReplicas {
    private final Map<String, Lines> decided = new HashMap<>();

    @Test
    void concurrentMessagesOfTwoTopicsComeInOneOrder() {
        List<Replica> all = List.of(start("alice"), start("bob"), start("carol"));
        sim.delay(ofMillis(1), ofMillis(80));
        for (int i = 0; i < 60; i++) {
            topic(all.get(i % 3), i % 2 == 0 ? "claims" : "releases").publish("m" + i);
            sim.runFor(ofMillis(7));
        }
        sim.settle();

        assertThat(lines("alice")).hasSize(60).isEqualTo(lines("bob")).isEqualTo(lines("carol"));
    }

    @Test
    void itWaitsForARoundTripAndNotForAHeartbeat() {
        Replica alice = start("alice");
        start("bob");
        sim.settle();
        Duration start = sim.elapsed();

        topic(alice, "claims").publish("x");
        sim.runUntil(() -> !lines("alice").isEmpty() && !lines("bob").isEmpty());

        assertThat(sim.elapsed().minus(start)).isLessThan(ofMillis(5));
    }

    @Test
    void aStableMessageBehindOneThatIsNotKeepsNobodyBusy() {
        Replica alice = start("alice");
        start("bob");
        Replica carol = start("carol");
        sim.settle();
        sim.cut("alice", "carol");
        sim.cut("bob", "carol");
        sim.delay("carol", "alice", ofMillis(20));
        sim.delay("alice", "bob", ofMillis(5));
        topic(alice, "claims").publish("head");
        topic(carol, "claims").publish("last");
        Duration end = sim.elapsed().plusMillis(300);
        AtomicInteger steps = new AtomicInteger();

        sim.runUntil(() -> steps.incrementAndGet() > 3000 || sim.elapsed().compareTo(end) > 0);

        assertThat(steps).hasValueLessThan(3000);
        sim.heal();
        sim.settle();
        assertThat(lines("alice")).hasSize(2).isEqualTo(lines("carol"));
    }

    @Test
    void itStopsWhileAMemberIsAwayAndANewcomerGetsTheQueue() {
        Replica alice = start("alice");
        start("bob");
        Replica carol = start("carol");
        sim.await(topic(alice, "claims").publish("decided").whenStable());
        sim.crash("carol");

        topic(alice, "claims").publish("waiting");
        start("dave");
        sim.runFor(ofSeconds(5));
        assertThat(lines("alice")).containsExactly("decided");
        assertThat(lines("dave")).containsExactly("decided");

        awaitEviction(alice, carol);
        sim.settle();
        assertThat(lines("dave")).containsExactly("decided", "waiting").isEqualTo(lines("alice"));
        assertThat(errors).isEmpty();
    }

    @Test
    void aRestartReplaysWhatWasReleasedAndAnswersOnlyWhatWasNot() {
        Replica bob = join("bob");
        join("carol");
        List<String> answers = listen(bob, "answers");
        List<String> calls = new ArrayList<>();
        Replica alice = startAnswering(calls);
        topic(bob, "claims").publish("first");
        sim.settle();
        sim.pause("carol");
        topic(bob, "claims").publish("second");
        sim.runFor(ofMillis(500));
        alice.close();
        sim.resume("carol");
        calls.clear();

        startAnswering(calls);
        sim.settle();

        assertThat(calls).containsExactly("first replayed", "second");
        assertThat(answers).containsExactly("first", "second");
    }

    @Test
    void aSubscriberIsToldIfItsSponsorKeptNoQueue() {
        Replica alice = join("alice");
        topic(alice, "claims").publish("unqueued");

        join(member("bob"), bob -> topic(bob, "claims").subscribeInAgreedOrder(delivery -> {}));

        assertThat(errorKinds()).containsExactly(ReplicaException.Kind.UNHANDLED_GAP);
    }

    @Test
    void itMustBeDeclaredBeforeTheJoin() {
        Replica alice = join("alice");
        assertThatIllegalStateException()
                .isThrownBy(() -> topic(alice, "claims").subscribeInAgreedOrder(delivery -> {}))
                .withMessageContaining("before the join");
    }

    private Replica startAnswering(List<String> calls) {
        return join(
                durable("alice"),
                alice -> topic(alice, "claims").subscribeInAgreedOrder(claim -> {
                    calls.add(claim.value() + (claim.replayed() ? " replayed" : ""));
                    topic(alice, "answers").publish(claim.value());
                }));
    }

    private Replica start(String name) {
        CausalGroup.Builder member = member(name);
        Lines section = new Lines();
        decided.put(name, section);
        return join(member, replica -> {
            replica.state("decided", section);
            for (String topic : List.of("claims", "releases")) {
                topic(replica, topic).subscribeInAgreedOrder(delivery -> section.lines.add(delivery.value()));
            }
        });
    }

    private List<String> lines(String name) {
        return decided.get(name).lines;
    }
}
