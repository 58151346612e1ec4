package dev.hasse.tracking;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import dev.hasse.time.internal.ByteWriter;
import dev.hasse.tracking.PredecessorTracker.Protocol;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.provider.MethodSource;

class TrackerFuzzTest {
    private static final List<MemberId> PROCESSES =
            IntStream.range(0, 10).mapToObj(i -> new MemberId("p", i)).toList();
    private static final MemberId SENDER = PROCESSES.get(3);
    private static final MemberId RECEIVER = PROCESSES.get(0);

    static Stream<byte[]> samples() {
        return Stream.of(new byte[] {0, 1, 5, 7}, new byte[] {1, 1, 9, 0, 4, 7, 8, 2});
    }

    @Test
    void randomTriplesAreAppliedOrRefused() {
        Random random = new Random(1);
        for (int run = 0; run < 2000; run++) {
            byte[] data = new byte[2 * random.nextInt(5)];
            for (int i = 0; i < data.length; i++) {
                data[i] = (byte) random.nextInt(random.nextBoolean() ? 4 : 256);
            }
            carriedBytes(data);
        }
    }

    /** Each input is tried as it is, and under a right checksum, which would otherwise stop nearly all of them. */
    @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = "1", disabledReason = "fuzzes only on request")
    @MethodSource("samples")
    @FuzzTest(maxDuration = "10m")
    void carriedBytes(byte[] data) {
        if (data == null) {
            return;
        }
        for (Protocol protocol : Protocol.values()) {
            PredecessorTracker tracker = PredecessorTracker.create(protocol, PROCESSES, RECEIVER);
            Event earlier = tracker.event();
            assertThat(offer(tracker, it -> it.onReceive(SENDER, sealed(protocol, new byte[0]))))
                    .isTrue();

            offer(tracker, it -> it.onReceive(SENDER, data));
            offer(tracker, it -> it.onReceiveText(SENDER, new String(data, ISO_8859_1)));
            offer(tracker, it -> it.onReceive(SENDER, sealed(protocol, data)));

            assertThat(tracker.event().id().sequence()).isEqualTo(earlier.id().sequence() + 1);
        }
    }

    private static boolean offer(PredecessorTracker tracker, Consumer<PredecessorTracker> receive) {
        byte[] before = tracker.onSend(PROCESSES.get(9));
        try {
            receive.accept(tracker);
            return true;
        } catch (IllegalArgumentException refused) {
            assertThat(tracker.onSend(PROCESSES.get(9))).isEqualTo(before);
            return false;
        }
    }

    private static byte[] sealed(Protocol protocol, byte[] triples) {
        ByteWriter list = new ByteWriter();
        PROCESSES.forEach(list::member);
        CRC32 fingerprint = new CRC32();
        fingerprint.update(list.toByteArray());
        ByteWriter out = new ByteWriter();
        out.octet(0x10 + Integer.parseInt(protocol.name().substring(3)));
        for (byte octet : triples) {
            out.octet(octet);
        }
        out.checksum(ByteBuffer.allocate(8)
                .putInt((int) fingerprint.getValue())
                .putShort((short) 3)
                .array());
        return out.toByteArray();
    }
}
