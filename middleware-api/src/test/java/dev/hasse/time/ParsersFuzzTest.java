package dev.hasse.time;

import static dev.hasse.time.StoredFormsTest.copy;
import static dev.hasse.time.StoredFormsTest.input;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.hasse.CausalToken;
import dev.hasse.time.StoredFormsTest.Reading;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.provider.MethodSource;

/** Each input is tried as it is, and under a right checksum, which would otherwise stop nearly all of them. */
class ParsersFuzzTest {
    static Stream<byte[]> samples() {
        Execution ring = Execution.parse("e s1 r3 | r1 s2 e | e r2 s3");
        return Stream.of(
                body(ring.event("c2").time()::writeTo),
                body(ring.event("c2")::writeTo),
                body(ring.set("a1 a3 c2")::writeTo),
                new byte[] {1, 'a', 1, 5, 1, 'b', 1, 2},
                "alice@17:5".getBytes(UTF_8));
    }

    private static byte[] body(StoredFormsTest.Writing writing) {
        byte[] stored = StoredFormsTest.bytes(writing);
        return Arrays.copyOfRange(stored, 10, stored.length - 4);
    }

    @Test
    void mutatedSamplesAreReadOrRefused() {
        List<byte[]> samples = samples().toList();
        Seeds.forEach(3000, random -> {
            byte[] data = samples.get(random.nextInt(samples.size())).clone();
            for (int left = random.nextInt(3); left > 0; left--) {
                data[random.nextInt(data.length)] = (byte) random.nextInt(random.nextBoolean() ? 4 : 256);
            }
            storedForms(data);
            tokensAndIds(data);
        });
    }

    @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = "1", disabledReason = "fuzzes only on request")
    @MethodSource("samples")
    @FuzzTest(maxDuration = "10m")
    void storedForms(byte[] data) {
        if (data == null) {
            return;
        }
        for (byte[] bytes : List.of(data, sealed('T', data), sealed('E', data), sealed('A', data))) {
            read(bytes, VectorTime::readFrom).ifPresent(time -> {
                assertThat(copy(time::writeTo, VectorTime::readFrom)).isEqualTo(VectorTime.of(time.toMap()));
            });
            read(bytes, Event::readFrom).ifPresent(event -> {
                assertThat(copy(event::writeTo, Event::readFrom).predecessors()).isEqualTo(event.predecessors());
                assertThat(ConvexClosure.of(List.of(event), List.of()).missing())
                        .isEmpty();
            });
            read(bytes, AbstractEvent::readFrom).ifPresent(set -> {
                assertThat(copy(set::writeTo, AbstractEvent::readFrom)).isEqualTo(set);
                assertThat(set.beginning().union(set.end())).isEqualTo(set);
                assertThat(Relation.ALL_BEFORE_ALL.holds(set, set)).isFalse();
            });
        }
    }

    @EnabledIfEnvironmentVariable(named = "JAZZER_FUZZ", matches = "1", disabledReason = "fuzzes only on request")
    @MethodSource("samples")
    @FuzzTest(maxDuration = "10m")
    void tokensAndIds(byte[] data) {
        if (data == null) {
            return;
        }
        String text = new String(data, UTF_8);
        for (String candidate : List.of(text, sealedToken('1', data), sealedToken('2', data))) {
            parse(candidate, CausalToken::parse)
                    .ifPresent(token -> assertThat(token.merge(token)).hasToString(candidate.strip()));
        }
        parse(text, EventId::parse)
                .ifPresent(id -> assertThat(EventId.parse(id.toString())).isEqualTo(id));
        parse(text, MemberId::parse)
                .ifPresent(id -> assertThat(MemberId.parse(id.toString())).isEqualTo(id));
    }

    private static String sealedToken(char version, byte[] data) {
        byte[] versioned = ByteBuffer.allocate(1 + data.length)
                .put((byte) version)
                .put(data)
                .array();
        byte[] sealed = ByteBuffer.allocate(data.length + 4)
                .put(data)
                .putInt(checksum(versioned))
                .array();
        return version + Base64.getUrlEncoder().withoutPadding().encodeToString(sealed);
    }

    private static <T> Optional<T> parse(String text, Function<String, T> parser) {
        try {
            return Optional.of(parser.apply(text));
        } catch (IllegalArgumentException refused) {
            return Optional.empty();
        }
    }

    private static <T> Optional<T> read(byte[] bytes, Reading<T> reading) {
        try {
            return Optional.of(reading.from(input(bytes)));
        } catch (IOException refused) {
            return Optional.empty();
        }
    }

    private static byte[] sealed(char kind, byte[] body) {
        return StoredFormsTest.bytes(out -> {
            out.write(new byte[] {(byte) kind, 1});
            out.writeInt(body.length);
            out.writeInt(~body.length);
            out.write(body);
            out.writeInt(checksum(body));
        });
    }

    private static int checksum(byte[] bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes);
        return (int) crc.getValue();
    }
}
