package dev.hasse.nats.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.contract.Logs;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FaultsTest {
    @RegisterExtension
    final Logs logs = new Logs();

    private long nowNanos;
    private final Faults faults = new Faults("alice", () -> nowNanos);

    @Test
    void aLongFaultIsLoggedAtItsStartAndItsEnd() {
        for (int minute = 0; minute < 60; minute++) {
            faults.start("server", "is down");
            nowNanos += Duration.ofMinutes(1).toNanos();
        }
        faults.end("server", "is up");
        faults.end("server", "is up");
        assertThat(logs.lines()).containsExactly("WARNING alice is down", "INFO alice is up");
    }

    @Test
    void manyFaultsShareAnAllowanceThatIsRenewed() {
        for (int i = 0; i < 1000; i++) {
            faults.start("stranger " + i, "ignores " + i);
        }
        assertThat(logs.lines()).hasSize(Faults.LINES_PER_MINUTE);
        nowNanos += Duration.ofMinutes(1).toNanos();
        faults.start("stranger 999", "ignores 999");
        assertThat(logs.containing("999")).hasSize(1);
    }
}
