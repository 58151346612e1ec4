package dev.hasse.time;

import static dev.hasse.time.Definitions.pick;
import static dev.hasse.time.Execution.member;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.hasse.time.internal.VectorTimes;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInput;
import java.io.DataInputStream;
import java.io.DataOutput;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class StoredFormsTest {
    interface Writing {
        void to(DataOutput out) throws IOException;
    }

    interface Reading<T> {
        T from(DataInput in) throws IOException;
    }

    private final Execution ring = Execution.parse("e s1 r3 | r1 s2 e | e r2 s3");

    static byte[] bytes(Writing writing) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            writing.to(new DataOutputStream(bytes));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static DataInputStream input(byte[] bytes) {
        return new DataInputStream(new ByteArrayInputStream(bytes));
    }

    static <T> T copy(Writing writing, Reading<T> reading) {
        try {
            DataInputStream in = input(bytes(out -> {
                writing.to(out);
                out.writeByte(42);
            }));
            T value = reading.from(in);
            assertThat(in.readAllBytes()).as("what follows the value").containsExactly(42);
            return value;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void copiesAnswerAsTheirOriginalsDo() {
        Seeds.forEach(300, random -> {
            Execution execution = Execution.random(random);
            List<Event> xs = pick(execution.events(), random);
            List<Event> ys = pick(execution.events(), random);
            Event event = copy(xs.get(0)::writeTo, Event::readFrom);

            assertThat(event).isEqualTo(xs.get(0));
            assertThat(event.time()).isEqualTo(xs.get(0).time());
            assertThat(event.predecessors()).isEqualTo(xs.get(0).predecessors());
            AbstractEvent x = copy(AbstractEvent.of(xs)::writeTo, AbstractEvent::readFrom);
            AbstractEvent y = copy(AbstractEvent.of(ys)::writeTo, AbstractEvent::readFrom);
            execution.definitions().checkRelations(x, xs, y, ys);
        });
    }

    @Test
    void versionOneIsPinned() {
        HexFormat hex = HexFormat.of();

        assertThat(hex.formatHex(bytes(ring.event("b1").time()::writeTo)))
                .isEqualTo("54010000000cfffffff300020001610102010162010174315241");
        assertThat(hex.formatHex(bytes(ring.event("b1")::writeTo)))
                .isEqualTo("45010000000ffffffff00001620100020101610102000101018799d5b6");
        assertThat(hex.formatHex(bytes(ring.set("a1 b1")::writeTo)))
                .isEqualTo("410100000016ffffffe9020001610100010001000101620100020002010101002449a2cd");
    }

    @Test
    void everyTruncationAndEveryFlippedBitIsAnIoException() {
        checkDamage(ring.event("c2").time()::writeTo, VectorTime::readFrom);
        checkDamage(ring.event("c2")::writeTo, Event::readFrom);
        checkDamage(ring.set("a1 a3 c2")::writeTo, AbstractEvent::readFrom);
    }

    @Test
    void aRefusalNamesItsCause() {
        byte[] event = bytes(ring.event("a1")::writeTo);
        assertThatIOException()
                .isThrownBy(() -> VectorTime.readFrom(input(event)))
                .withMessage("cannot read the vector time: the input holds something else");
        event[1] = 2;
        assertThatIOException()
                .isThrownBy(() -> Event.readFrom(input(event)))
                .withMessage("cannot read the event: it has format version 2, and this Hasse reads 1");
    }

    @Test
    void aFalseLengthAsksForLittleMemory() {
        int claimed = 200 << 20;
        byte[] header = ByteBuffer.allocate(10)
                .put((byte) 'T')
                .put((byte) 1)
                .putInt(claimed)
                .putInt(~claimed)
                .array();
        List<Integer> buffers = new ArrayList<>();
        DataInput in = new DataInputStream(new ByteArrayInputStream(header) {
            @Override
            public synchronized int read(byte[] buffer, int offset, int length) {
                buffers.add(buffer.length);
                return super.read(buffer, offset, length);
            }
        });

        assertThatIOException().isThrownBy(() -> VectorTime.readFrom(in)).withMessageContaining("ends too early");
        assertThat(buffers).isNotEmpty().allMatch(size -> size <= 8192);
    }

    @Test
    void aSummaryStoresAHundredThousandDepartedMembersOnce() {
        Map<MemberId, Long> finals = new HashMap<>();
        for (int i = 0; i < 100_000; i++) {
            finals.put(new MemberId("gone", i), 3L);
        }
        VectorTime departed = VectorTime.of(finals);
        List<Event> events = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            VectorTime time = VectorTimes.of(new MemberId[] {member(i)}, new long[] {1}, departed);
            events.add(Event.of(new EventId(member(i), 1), time, Set.of()));
        }
        AbstractEvent summary = AbstractEvent.of(events);

        assertThat(bytes(summary::writeTo).length).isLessThan(bytes(departed::writeTo).length + 1000);
        assertThat(copy(summary::writeTo, AbstractEvent::readFrom).time()).isEqualTo(summary.time());
    }

    @Test
    void aSummaryDoesNotGrowWithItsEvents() {
        Execution chain = Execution.parse("e ".repeat(100).strip());

        assertThat(bytes(AbstractEvent.of(chain.events())::writeTo)).hasSameSizeAs(bytes(chain.set("a1 a2")::writeTo));
    }

    private static void checkDamage(Writing writing, Reading<?> reading) {
        byte[] whole = bytes(writing);
        for (int bit = 0; bit < 8 * whole.length; bit++) {
            byte[] damaged = whole.clone();
            damaged[bit / 8] ^= (byte) (1 << bit % 8);
            byte[] truncated = Arrays.copyOf(whole, bit / 8);
            assertThatIOException().isThrownBy(() -> reading.from(input(damaged)));
            assertThatIOException().isThrownBy(() -> reading.from(input(truncated)));
        }
    }
}
