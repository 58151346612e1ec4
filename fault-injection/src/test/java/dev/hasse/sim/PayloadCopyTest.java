package dev.hasse.sim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.Group;
import dev.hasse.Message;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PayloadCopyTest {
    @Test
    void neitherTheCallersArrayNorALaterMessageChangesAPayload() {
        int[] sizes = {0, 1, 100, 30_000, 65_535, 65_536, 65_537, 200_000};
        Random random = new Random(1);
        List<byte[]> sent = new ArrayList<>();
        List<Message> delivered = new ArrayList<>();
        try (Simulation sim = Simulation.create(1)) {
            Group alice = sim.member("alice").build();
            sim.await(alice.joinAsync(delivered::add));
            for (int i = 0; i < 200; i++) {
                byte[] payload = new byte[sizes[random.nextInt(sizes.length)]];
                random.nextBytes(payload);
                sent.add(payload.clone());
                alice.multicast(payload);
                Arrays.fill(payload, (byte) 0);
                if (random.nextInt(4) == 0) sim.runFor(Duration.ofMillis(1));
            }
            sim.settle();
        }
        assertThat(delivered).map(Message::payload).containsExactlyElementsOf(sent);
    }
}
