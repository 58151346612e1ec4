package dev.hasse.causal.internal.protocol.roster;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class OrderingHistoryTest {
    private final OrderingHistory history = new OrderingHistory(10);

    @Test
    void theOwnStreamAndTheTotalEachShowALag() {
        history.add(0, 1, 1);
        history.add(100, 1, 2);
        history.add(200, 2, 3);

        assertThat(history.ageNanos(500, 2, 3)).isZero();
        assertThat(history.ageNanos(500, 2, 1)).isEqualTo(400);
        assertThat(history.ageNanos(500, 0, 9)).isEqualTo(500);

        history.dropThrough(2, 3);
        assertThat(history.isEmpty()).isTrue();
    }

    @Test
    void aLongOutageBlursOnlyTheOldEventsAndNeverMakesOneYounger() {
        int events = 100_000;
        for (int i = 1; i <= events; i++) {
            history.add(10L * i, i, i);
        }

        for (int delivered = 0; delivered < events; delivered++) {
            long age = 10L * (events - delivered - 1);
            assertThat(history.ageNanos(10L * events, delivered, delivered))
                    .isBetween(age, age < 1000 ? age : Long.MAX_VALUE);
        }
    }
}
