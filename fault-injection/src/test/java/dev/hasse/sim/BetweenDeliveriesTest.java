package dev.hasse.sim;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.BackpressureException;
import dev.hasse.Group;
import dev.hasse.NotMemberException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class BetweenDeliveriesTest {
    private final Simulation sim = Simulation.create(1);
    private final Group alice =
            sim.member("alice").sendWindow(1000).sendTimeout(ofSeconds(1)).build();
    private final List<String> ran = new ArrayList<>();

    @AfterEach
    void close() {
        sim.close();
    }

    @Test
    void aBlockDoesNotRunBeforeTheJoin() {
        assertThatThrownBy(() -> alice.betweenDeliveries(() -> ran.add("block")))
                .isInstanceOf(NotMemberException.class);
        assertThat(ran).isEmpty();
    }

    @Test
    void aBlockOverdrawsTheWindowAndTheNextWaitsForRoomBeforeItRuns() {
        alice.join(message -> {});
        sim.member("bob").build().join(message -> {});
        sim.settle();
        sim.stall("bob");

        alice.betweenDeliveries(() -> List.of(alice.multicast(new byte[900]), alice.multicast(new byte[900])));

        assertThatThrownBy(() -> alice.betweenDeliveries(() -> ran.add("too early")))
                .isInstanceOf(BackpressureException.class)
                .hasMessageContaining("bob");
        sim.resume("bob");
        alice.betweenDeliveries(() -> ran.add("block"));
        assertThat(ran).containsExactly("block");
    }

    @Test
    void aBlockInACallbackRunsAtOnceAndNoBlockMayWaitForAFuture() {
        alice.join(message -> alice.betweenDeliveries(() -> ran.add("in callback")));
        alice.multicast(new byte[1]);

        assertThatThrownBy(
                        () -> alice.betweenDeliveries(() -> alice.whenMembers(2).join()))
                .isInstanceOf(IllegalStateException.class);
        sim.settle();
        assertThat(ran).containsExactly("in callback");
    }
}
