package dev.hasse.bench.internal.peer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class SeatTest {
    /** Where Linux begins to number outgoing connections. Other systems begin higher. */
    private static final int FIRST_EPHEMERAL_PORT = 32_768;

    @Test
    void noOutgoingConnectionCanTakeAPortBeforeItsMemberStarts() throws IOException {
        assertThat(Seat.freePorts(128))
                .hasSize(128)
                .doesNotHaveDuplicates()
                .allMatch(port -> port < FIRST_EPHEMERAL_PORT);
    }
}
