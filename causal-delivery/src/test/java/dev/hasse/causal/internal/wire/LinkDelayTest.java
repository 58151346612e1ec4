package dev.hasse.causal.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.internal.RosterFixture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LinkDelayTest {
    private static final long MILLISECOND = 1_000_000;

    private final LinkDelay delay = new LinkDelay(RosterFixture.CONFIG);
    private long nowMillis;
    private int offsetMicros = Integer.MAX_VALUE - 50_000;

    @Test
    void aQueueOnTheWayBackIsNotHeldAgainstTheWayOut() {
        assertThat(queueingMillis(10, 10)).isZero();
        assertThat(queueingMillis(10, 900)).isZero();
        assertThat(queueingMillis(310, 900)).isEqualTo(300);
    }

    @ParameterizedTest
    @ValueSource(ints = {-600_000_000, 600_000_000})
    void aClockThatJumpsIsNoQueue(int jumpMicros) {
        queueingMillis(10, 10);
        offsetMicros += jumpMicros;

        assertThat(queueingMillis(10, 10)).isZero();
        assertThat(queueingMillis(110, 500)).isEqualTo(100);
    }

    @Test
    void anOutageIsForgottenAtTheFirstQuickAnswer() {
        queueingMillis(10, 10);
        queueingMillis(20_000, 10);

        queueingMillis(10, 10);

        assertThat(delay.roundTripNanos()).isLessThanOrEqualTo(40 * MILLISECOND);
    }

    @Test
    void aLastingDelayOnAFastLinkIsALongerRoute() {
        stayDelayedFor600Millis(10_000_000);

        assertThat(queueingMillis(610, 10)).isZero();
    }

    @Test
    void aLastingDelayOnANarrowLinkIsTheGroupsOwnQueue() {
        stayDelayedFor600Millis(50_000);

        assertThat(queueingMillis(610, 10)).isEqualTo(600);
    }

    private void stayDelayedFor600Millis(long bytesPerSecond) {
        queueingMillis(10, 10);
        for (int i = 0; i < 20; i++) {
            queueingMillis(610, 10);
            delay.onPair(nowMillis * MILLISECOND, bytesPerSecond / 100, 10 * MILLISECOND, 30_000);
        }
    }

    private long queueingMillis(int outMillis, int backMillis) {
        nowMillis += 1000;
        delay.onSample(
                nowMillis * MILLISECOND, (outMillis + backMillis) * MILLISECOND, offsetMicros + outMillis * 1000);
        return delay.queueingNanos() / MILLISECOND;
    }
}
