package dev.hasse.bench.internal.wan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class UplinkTest {
    private static final long MS = 1_000_000;

    private final Uplink uplink = new Uplink(new Network(2, 400, 0), 0);

    @Test
    void bytesWaitForThoseBeforeThem() {
        assertThat(uplink.enqueue(0, 1000)).isEqualTo(20 * MS);
        assertThat(uplink.enqueue(5 * MS, 500)).isEqualTo(30 * MS);
    }

    @Test
    void anIdleLinkSavesNothingUp() {
        assertThat(uplink.enqueue(900 * MS, 1000)).isEqualTo(920 * MS);
    }
}
