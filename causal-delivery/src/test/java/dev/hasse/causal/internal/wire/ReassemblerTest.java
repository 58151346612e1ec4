package dev.hasse.causal.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ReassemblerTest {
    @Test
    void repeatsThatAreCutDifferentlyAddUpToTheFrame() {
        long seed = Long.getLong("hasse.seed", 1);
        Random random = new Random(seed);
        for (int run = 0; run < 50; run++) {
            byte[] frame = new byte[100_000];
            random.nextBytes(frame);
            Reassembler reassembler = new Reassembler(1 << 20, 1);
            byte[] whole = null;
            for (int repeat = 0; whole == null && repeat < 100; repeat++) {
                for (Remainder rest = Remainder.of(frame); whole == null && rest.length() > 0; ) {
                    int bytes = Math.min(rest.length(), 1024 * random.nextInt(7, 30));
                    Incoming.Piece piece = (Incoming.Piece) Codec.decode(rest.fragment(bytes));
                    whole = random.nextBoolean() ? null : reassembler.add(0, "bob", piece.fragment(), frame.length);
                    rest = rest.skip(bytes);
                }
            }
            assertThat(whole).as("seed %d", seed).isEqualTo(frame);
        }
    }
}
