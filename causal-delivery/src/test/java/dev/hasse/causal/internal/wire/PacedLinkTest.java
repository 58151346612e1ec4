package dev.hasse.causal.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.internal.RosterFixture;
import org.junit.jupiter.api.Test;

class PacedLinkTest {
    private final PacedLink link = new PacedLink("bob", RosterFixture.CONFIG);

    @Test
    void fragmentsThatWereGivenUpAreFollowedByAMarkThatFreesTheWindow() {
        link.onAccepted(100_000);
        link.onWritten(20_000, 0, 1);
        link.onMarkSent(1, 0, 1);

        link.dropUnwritten(0);
        link.onMarkArrived(1);

        assertThat(link.hasRoom(5)).isFalse();
        assertThat(link.isMarkDue(5)).isTrue();
        link.onMarkSent(2, 5, 1);
        link.onMarkArrived(2);
        assertThat(link.hasRoom(6)).isTrue();
    }

    @Test
    void aMarkOfAnEarlierProcessProvesNothing() {
        link.onAccepted(100);
        link.onWritten(100, 0, 1);
        link.onMarkSent(1, 0, 1);

        link.onMarkArrived(900);

        assertThat(link.hasPassed(link.position())).isFalse();
    }
}
