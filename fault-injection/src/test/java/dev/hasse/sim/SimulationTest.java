package dev.hasse.sim;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.NotMemberException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The simulator as a user meets it. */
class SimulationTest {
    private static final byte[] HELLO = "hello".getBytes(UTF_8);

    private final Simulation sim = Simulation.create(42);
    private final List<String> heard = new ArrayList<>();

    @AfterEach
    void close() {
        sim.close();
    }

    @Test
    void aMessageCrossesAPartitionOnceItHeals() {
        Group alice = joinPair(message -> heard.add(message.text()));
        sim.partition(Set.of("alice"), Set.of("bob"));
        alice.multicast(HELLO);
        sim.runFor(ofSeconds(20));
        assertThat(heard).isEmpty();

        sim.heal();
        sim.settle();
        sim.check();
        assertThat(heard).containsExactly("hello");
    }

    @Test
    void oneSeedGivesOneRun() {
        assertThat(noisyRun(Simulation.create(7)))
                .isEqualTo(noisyRun(Simulation.create(7)))
                .isNotEqualTo(noisyRun(Simulation.create(8)));
        assertThat(noisyRun(Simulation.createWithBroker(7))).isEqualTo(noisyRun(Simulation.createWithBroker(7)));
    }

    @Test
    void delaysSlownessAndScheduledTasksTakeSimulatedTime() {
        Group alice = joinPair(message -> heard.add(message.text()));
        sim.delay("alice", "bob", ofMillis(300));
        sim.slow("bob", ofMillis(200));
        sim.schedule(ofSeconds(1), () -> alice.multicast(HELLO));
        Duration start = sim.elapsed();
        sim.runUntil(() -> !heard.isEmpty());
        assertThat(sim.elapsed().minus(start)).isBetween(ofMillis(1500), ofMillis(1510));
    }

    @Test
    void aPausedMemberGoesOnWhenResumed() {
        Group alice = joinPair(message -> heard.add(message.text()));
        sim.pause("bob");
        alice.multicast(HELLO);
        sim.runFor(ofSeconds(10));
        assertThat(alice.view().unreachable()).hasSize(1);
        assertThat(heard).isEmpty();

        sim.resume("bob");
        sim.settle();
        assertThat(heard).containsExactly("hello");
    }

    @Test
    void anAssertionInAListenerFailsTheTestWithTheSeed() {
        joinPair(message -> assertThat(message.text()).isEqualTo("goodbye")).multicast(HELLO);
        assertThatThrownBy(sim::settle)
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll("Seed 42", "at bob, while delivering ", "goodbye", "Simulation.create(42)");
        assertThatThrownBy(sim::check).isInstanceOf(AssertionError.class);
    }

    @Test
    void settlingSaysWhichFaultIsStillInForce() {
        Group alice = joinPair(message -> {});
        sim.partition(Set.of("alice"), Set.of("bob"));
        alice.multicast(HELLO);
        assertThatThrownBy(sim::settle).hasMessageContainingAll("not settled", "alice -> bob", "heal");
    }

    @Test
    void settlingSaysWhenOnlyAnOperatorCanHelp() {
        Group alice = joinPair(message -> {});
        sim.crash("alice");
        assertThatThrownBy(() -> alice.multicast(HELLO)).isInstanceOf(NotMemberException.class);
        assertThatThrownBy(sim::settle).hasMessageContainingAll("majority", "Group.evict");
    }

    @Test
    void awaitGivesUpOnAFutureThatNeverCompletes() {
        assertThatThrownBy(() -> sim.await(new CompletableFuture<>()))
                .isInstanceOf(AssertionError.class)
                .hasMessageContaining("Waited in vain");
    }

    @Test
    void badArgumentsNameTheirCause() {
        sim.member("alice").build();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> sim.cut("alice", "bbo"))
                .withMessageContaining("bbo");
        assertThatIllegalArgumentException().isThrownBy(() -> sim.crash("bbo")).withMessageContaining("bbo");
        assertThatIllegalArgumentException().isThrownBy(() -> sim.loss(Double.NaN));
        assertThatIllegalArgumentException().isThrownBy(() -> sim.runFor(ofSeconds(-1)));
        assertThatIllegalArgumentException().isThrownBy(() -> sim.partition(Set.of("alice"), Set.of("alice")));
        assertThatThrownBy(() -> sim.member("alice").build()).hasMessageContaining("in use");
        sim.close();
        assertThatIllegalStateException().isThrownBy(sim::settle);
    }

    /** Returns alice; the listener is bob's. */
    private Group joinPair(GroupListener listener) {
        Group alice = sim.member("alice").build();
        Group bob = sim.member("bob").build();
        sim.await(alice.joinAsync(message -> {}));
        sim.await(bob.joinAsync(listener));
        sim.settle();
        return alice;
    }

    private static List<String> noisyRun(Simulation sim) {
        List<String> lines = new ArrayList<>();
        try (sim) {
            sim.timeline(lines::add);
            sim.loss(0.1);
            sim.repeats(0.1);
            sim.reordering(0.3, ofMillis(20));
            sim.delay(ofMillis(1), ofMillis(5));
            for (String name : List.of("alice", "bob", "carol")) {
                Group group = sim.member(name).build();
                group.join(message -> {});
                group.multicast(HELLO);
            }
            sim.settle();
        }
        return lines;
    }
}
