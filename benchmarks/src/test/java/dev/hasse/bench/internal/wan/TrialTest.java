package dev.hasse.bench.internal.wan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class TrialTest {
    private static final Network NETWORK = new Network(2, 100_000, 0);
    private static final Duration BRIEF = Duration.ofMillis(20);

    @Test
    void aFloodThatIsStuckEndsWithNothingUseful() throws Exception {
        try (Trial trial = new Trial(NETWORK, new DirectFeed(1), BRIEF)) {
            assertThat(trial.flood(BRIEF, BRIEF)).contains(new Trial.Use(0, 0));
        }
    }

    @Test
    void messagesThatNeverArriveGiveNoLatency() throws Exception {
        try (Trial trial = new Trial(NETWORK, new DirectFeed(1), BRIEF)) {
            assertThat(trial.pace(1_000_000, BRIEF)).isEmpty();
        }
    }

    @Test
    void messagesThatGoRoundTheRelayFailTheTrial() {
        try (Trial trial = new Trial(NETWORK, new DirectFeed(0), Duration.ofSeconds(30))) {
            assertThatThrownBy(() -> trial.pace(1_000_000, BRIEF))
                    .hasMessage("20000 B were delivered, but only 0 B went through the relay");
        }
    }

    /** Calls the receivers itself, once its latch is open. */
    private static final class DirectFeed implements Feed {
        private final CountDownLatch latch;
        private List<? extends Consumer<ByteBuffer>> receivers = List.of();

        DirectFeed(int latchCount) {
            this.latch = new CountDownLatch(latchCount);
        }

        @Override
        public void connect(Relay relay, List<? extends Consumer<ByteBuffer>> receivers) {
            this.receivers = receivers;
        }

        @Override
        public void send(byte[] payload) throws InterruptedException {
            latch.await();
            receivers.forEach(receiver -> receiver.accept(ByteBuffer.wrap(payload)));
        }

        @Override
        public long suspicions() {
            return 0;
        }

        @Override
        public boolean wasReset() {
            return false;
        }

        @Override
        public void close() {}
    }
}
