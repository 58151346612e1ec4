package dev.hasse.causal.internal.send;

import static dev.hasse.causal.internal.send.SendWindow.Verdict.ADMITTED;
import static dev.hasse.causal.internal.send.SendWindow.Verdict.RETENTION_FULL;
import static dev.hasse.causal.internal.send.SendWindow.Verdict.WINDOW_FULL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.internal.support.RetentionPool;
import org.junit.jupiter.api.Test;

class SendWindowTest {
    private static final long WINDOW = 100;

    /** Ordinary senders may use 300 of it. */
    private static final long SHARE = 400;

    private final SendWindow window = new SendWindow(WINDOW, SHARE, new FloorLimit(RetentionPool.unshared()));

    @Test
    void theWindowHoldsWhatIsNotYetDelivered() {
        window.charge(60);
        assertLargest(40, WINDOW_FULL);
        assertThat(window.windowHasRoom()).isTrue();

        window.charge(40);
        assertThat(window.windowHasRoom()).isFalse();

        grant(30, 10);
        assertLargest(30, WINDOW_FULL);
        assertThat(window.usage()).isEqualTo(new SendWindow.Usage(70, 90, SHARE));
    }

    @Test
    void threeQuartersOfTheShareHoldWhatIsNotYetStable() {
        window.charge(280);
        grant(280, 0);
        assertLargest(20, RETENTION_FULL);

        grant(280, 50);
        assertLargest(70, RETENTION_FULL);
    }

    @Test
    void callbacksIgnoreTheWindowAndMayUseTheLastQuarter() {
        window.charge(300);

        assertThat(window.judge(1, false)).isEqualTo(RETENTION_FULL);
        assertLargestInCallback(100);
    }

    @Test
    void aMessageLargerThanTheWindowWaitsUntilAllIsDelivered() {
        window.charge(1);
        assertThat(window.judge(200, false)).isEqualTo(WINDOW_FULL);

        grant(1, 0);
        assertThat(window.judge(200, false)).isEqualTo(ADMITTED);
    }

    @Test
    void aMessageLargerThanTheShareWaitsUntilAllIsStable() {
        window.charge(1);
        grant(1, 0);
        assertThat(window.judge(1000, false)).isEqualTo(RETENTION_FULL);

        grant(1, 1);
        assertThat(window.judge(1000, false)).isEqualTo(ADMITTED);
    }

    @Test
    void callbacksKeepTheirQuarterOnTopOfAnOversizedMessageUntilItIsStable() {
        window.charge(1000);
        assertLargestInCallback(100);

        window.charge(50);
        grant(1000, 1000);
        assertLargestInCallback(350);
    }

    @Test
    void anExemptionIsUsedUpOnlyByWhatFitsIt() {
        window.exempt(100);

        assertThat(window.takeExemption(70)).isTrue();
        assertThat(window.takeExemption(31)).isFalse();
        assertThat(window.takeExemption(30)).isTrue();
        assertThat(window.isExempt(1)).isFalse();
    }

    @Test
    void anOverdraftGivesCallbacksTheirQuarterUntilItIsStable() {
        window.charge(250);
        window.charge(250);
        assertThat(window.judge(1, true)).isEqualTo(RETENTION_FULL);

        window.allowOverdraft();
        assertLargestInCallback(100);
        assertThat(window.judge(1, false)).isEqualTo(RETENTION_FULL);

        window.charge(50);
        grant(500, 500);
        assertLargestInCallback(350);
    }

    @Test
    void theRetentionLimitIsMetFromARefusalUntilThatMessageWouldFit() {
        window.charge(290);
        window.onRefused(WINDOW_FULL, 50);
        assertThat(window.isAtRetentionLimit()).isFalse();

        window.onRefused(RETENTION_FULL, 50);
        grant(290, 39);
        assertThat(window.isAtRetentionLimit()).isTrue();

        grant(290, 40);
        window.charge(50);
        assertThat(window.isAtRetentionLimit()).isFalse();
    }

    private void grant(long delivered, long stable) {
        window.grant(new SendWindow.Credit(delivered, stable, SHARE));
    }

    private void assertLargest(long charge, SendWindow.Verdict beyond) {
        assertThat(window.judge(charge, false)).isEqualTo(ADMITTED);
        assertThat(window.judge(charge + 1, false)).isEqualTo(beyond);
    }

    private void assertLargestInCallback(long charge) {
        assertThat(window.judge(charge, true)).isEqualTo(ADMITTED);
        assertThat(window.judge(charge + 1, true)).isEqualTo(RETENTION_FULL);
    }
}
