package dev.hasse.tracking;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hasse.Message;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TraceWriterTest {
    private static final MemberId ALICE = new MemberId("alice", 7);
    private static final MemberId BOB = new MemberId("bob", 0);
    private static final Event FIRST = Event.of(new EventId(ALICE, 1), VectorTime.of(Map.of(ALICE, 1L)), Set.of());
    private static final Event REPLY =
            Event.of(new EventId(BOB, 1), VectorTime.of(Map.of(ALICE, 1L, BOB, 1L)), Set.of(FIRST.id()));

    @TempDir
    Path directory;

    @Test
    void writesVersionOne() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (TraceWriter writer = TraceWriter.builder().writeTo(out)) {
            writer.onStart(BOB, FIRST.time());
            writer.onAdmission(FIRST, BOB);
            writer.write(REPLY, "\"é\"\n\033[2J", Map.of("key", "a\\b"));
            writer.writeRendezvous(FIRST.id(), REPLY.id());
        }
        assertThat(out.toString(UTF_8).lines())
                .containsExactly(
                        "{\"format\":\"hasse-trace\",\"version\":1}",
                        "{\"type\":\"start\",\"host\":\"bob\",\"cut\":{\"alice@7\":1}}",
                        "{\"id\":\"alice@7:1\",\"time\":{\"alice@7\":1},\"predecessors\":[],\"text\":\"admits bob\","
                                + "\"fields\":{\"kind\":\"admission\",\"member\":\"bob\"}}",
                        "{\"id\":\"bob:1\",\"time\":{\"alice@7\":1,\"bob\":1},\"predecessors\":[\"alice@7:1\"],"
                                + "\"text\":\"\\\"é\\\"\\n\\u001b[2J\",\"fields\":{\"key\":\"a\\\\b\"}}",
                        "{\"type\":\"rendezvous\",\"send\":\"alice@7:1\",\"receive\":\"bob:1\"}");
    }

    @Test
    void writesPayloadsOnlyIfAsked() throws IOException {
        byte[] secret = "secret".getBytes(UTF_8);
        assertThat(recorded(TraceWriter.builder(), secret))
                .contains("message of 6 bytes", "\"to\":\"alice, bob\"")
                .doesNotContain("secret", "payload");
        assertThat(recorded(TraceWriter.builder().label(Message::text), secret)).contains("\"text\":\"secret\"");
        TraceWriter.Builder asked = TraceWriter.builder().payloads(true);
        assertThat(recorded(asked, secret)).contains("\"payload\":\"secret\"");
        assertThat(recorded(asked, new byte[] {-1, 0})).contains("\"payloadBase64\":\"/wA=\"");
        assertThat(recorded(asked, new byte[(8 << 20) + 1])).contains("payloadOmitted");
    }

    @Test
    void aFailingLabelLosesNoEventAndLeaksNoPayload() throws IOException {
        TraceWriter.Builder builder = TraceWriter.builder().label(message -> "#" + Integer.parseInt(message.text()));
        assertThat(recorded(builder, "secret".getBytes(UTF_8)))
                .contains("alice@7:1", "NumberFormatException")
                .doesNotContain("secret");
    }

    @Test
    void appendingDropsOnlyATornLastLine() throws IOException {
        Path file = directory.resolve("new/alice.jsonl");
        try (TraceWriter writer = TraceWriter.builder().append(file)) {
            writer.write(FIRST, "before");
        }
        Files.writeString(file, "{\"id\":\"torn" + "n".repeat(20_000), APPEND);
        try (TraceWriter writer = TraceWriter.builder().append(file)) {
            writer.write(REPLY, "after");
        }
        assertThat(Files.readString(file)).contains("before", "after").doesNotContain("torn");
        TraceWriter.builder().create(file).close();
        assertThat(Files.readAllLines(file)).hasSize(1);
    }

    @Test
    void leavesOtherFilesAndOtherWritersAlone() throws IOException {
        Path notes = Files.writeString(directory.resolve("notes.txt"), "my notes");
        assertThatIOException()
                .isThrownBy(() -> TraceWriter.builder().create(notes))
                .withMessageContaining("not a trace");
        assertThat(notes).hasContent("my notes");
        Path file = directory.resolve("shared.jsonl");
        try (TraceWriter writer = TraceWriter.builder().create(file)) {
            writer.write(FIRST, "kept");
            writer.flush();
            assertThatIOException()
                    .isThrownBy(() -> TraceWriter.builder().create(file))
                    .withMessageContaining("another trace writer");
        }
        assertThat(file).content(UTF_8).contains("kept");
    }

    @Test
    void refusingAWriterHereKeepsOtherProcessesOutToo() throws Exception {
        Path file = directory.resolve("shared.jsonl");
        try (TraceWriter writer = TraceWriter.builder().create(file)) {
            writer.write(FIRST, "kept");
            writer.flush();
            assertThatIOException()
                    .isThrownBy(() -> TraceWriter.builder().append(directory.resolve("./shared.jsonl")))
                    .withMessageContaining("another trace writer");
            Process other = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-cp",
                            System.getProperty("java.class.path"),
                            OtherWriter.class.getName(),
                            file.toString())
                    .redirectErrorStream(true)
                    .start();
            assertThat(other.getInputStream().readAllBytes()).asString().contains("another trace writer");
        }
        assertThat(file).content(UTF_8).contains("kept");
    }

    /** Starts a trace in the file that it is given. */
    public static final class OtherWriter {
        private OtherWriter() {}

        public static void main(String[] args) throws IOException {
            TraceWriter.builder().create(Path.of(args[0])).close();
        }
    }

    @Test
    void anInterruptedCallerDoesNotCloseTheFile() throws IOException {
        Path file = directory.resolve("interrupted.jsonl");
        try (TraceWriter writer = TraceWriter.builder().create(file)) {
            Thread.currentThread().interrupt();
            writer.write(FIRST, "one");
            writer.flush();
            assertThat(Thread.interrupted()).isTrue();
            writer.write(REPLY, "two");
        }
        assertThat(Files.readAllLines(file)).hasSize(3);
    }

    @Test
    void writesNothingAfterAFailure() throws IOException {
        AtomicBoolean full = new AtomicBoolean();
        TraceWriter writer = TraceWriter.builder().writeTo(new OutputStream() {
            @Override
            public void write(int b) throws IOException {
                write(new byte[1], 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                if (full.getAndSet(false)) throw new IOException("disk full");
            }
        });
        writer.write(FIRST, "one");
        full.set(true);
        assertThatIOException().isThrownBy(writer::flush).withMessage("disk full");
        assertThatIOException().isThrownBy(() -> writer.write(REPLY, "two")).withMessageContaining("earlier write");
    }

    @Test
    void boundsTextAndLines() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (TraceWriter writer = TraceWriter.builder().writeTo(out)) {
            writer.write(FIRST, "x".repeat(1 << 20));
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> writer.write(REPLY, "", Map.of("huge", "\0".repeat(6 << 20))))
                    .withMessageContaining("32 MiB");
        }
        assertThat(out.toString(UTF_8)).hasSizeLessThan(66_000).endsWith("x…\"}\n");
    }

    private static String recorded(TraceWriter.Builder builder, byte[] payload) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (TraceWriter writer = builder.writeTo(out)) {
            writer.onMessage(new SubsetMessage(FIRST, ByteBuffer.wrap(payload)));
        }
        return out.toString(UTF_8);
    }

    private record SubsetMessage(Event event, ByteBuffer bytes) implements Message {
        @Override
        public MemberId sender() {
            return event.id().member();
        }

        @Override
        public String text() {
            return UTF_8.decode(payloadBuffer()).toString();
        }

        @Override
        public byte[] payload() {
            byte[] copy = new byte[bytes.remaining()];
            payloadBuffer().get(copy);
            return copy;
        }

        @Override
        public ByteBuffer payloadBuffer() {
            return bytes.asReadOnlyBuffer();
        }

        @Override
        public Optional<Set<MemberId>> destinations() {
            return Optional.of(Set.of(BOB, ALICE));
        }

        @Override
        public boolean replayed() {
            return false;
        }
    }
}
