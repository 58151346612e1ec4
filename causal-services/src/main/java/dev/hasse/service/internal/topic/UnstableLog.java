package dev.hasse.service.internal.topic;

import dev.hasse.Message;
import dev.hasse.service.internal.format.Entry;
import dev.hasse.service.internal.format.Envelopes;
import dev.hasse.service.internal.format.Operation;
import dev.hasse.service.internal.format.SnapshotReader;
import dev.hasse.service.internal.format.SnapshotWriter;
import dev.hasse.service.internal.proto.Proto;
import dev.hasse.service.internal.proto.Proto.Record.KindCase;
import dev.hasse.service.internal.support.Name;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The unstable messages of topics that keep nothing. A first {@code keepLast} may yet arrive that is concurrent with
 * them and sorts earlier, and then every member must still have them. Their bytes are those of the group's own log.
 */
final class UnstableLog {
    /** Appended to, and never changed otherwise, so that a snapshot can share it. */
    private static final class Chunk {
        final Message[] messages = new Message[128];
        int from;
        int to;

        List<Message> view() {
            return Arrays.asList(messages).subList(from, to);
        }
    }

    private static final class Stream {
        final MemberId sender;
        final Deque<Entry> restored = new ArrayDeque<>();
        final Deque<Chunk> chunks = new ArrayDeque<>();

        @Nullable
        Chunk tail;

        Stream(MemberId sender) {
            this.sender = sender;
        }

        /** Returns true if nothing is left. */
        boolean trim(long stable) {
            while (!restored.isEmpty() && restored.getFirst().id().sequence() <= stable) {
                restored.removeFirst();
            }
            while (!chunks.isEmpty() && sequence(chunks.getFirst(), chunks.getFirst().to - 1) <= stable) {
                chunks.removeFirst();
            }
            Chunk first = chunks.peekFirst();
            if (first == null) {
                tail = null;
                return restored.isEmpty();
            }
            while (sequence(first, first.from) <= stable) {
                first.from++;
            }
            return false;
        }

        private static long sequence(Chunk chunk, int index) {
            return chunk.messages[index].event().id().sequence();
        }
    }

    private final Map<MemberId, Stream> streams = new LinkedHashMap<>();
    private @Nullable Stream latest;

    /** The message's envelope must be readable. */
    void add(Message message) {
        Stream stream = stream(message.sender());
        Chunk chunk = stream.tail;
        if (chunk == null || chunk.to == chunk.messages.length) {
            chunk = new Chunk();
            stream.chunks.add(chunk);
            stream.tail = chunk;
        }
        chunk.messages[chunk.to++] = message;
    }

    void trim(VectorTime stable) {
        streams.values().removeIf(stream -> stream.trim(stable.get(stream.sender)));
        latest = null;
    }

    void clear() {
        streams.clear();
        latest = null;
    }

    /** Returns the messages of one topic, in the agreed order. */
    List<Entry> messagesOf(Name topic, int epoch) {
        Predicate<Operation> wanted =
                operation -> isMessage(operation) && operation.name().equals(topic);
        List<Entry> found = new ArrayList<>();
        for (Stream stream : streams.values()) {
            for (Entry entry : stream.restored) {
                found.add(new Entry(
                        epoch,
                        entry.event(),
                        entry.operations().stream().filter(wanted).toList()));
            }
            for (Chunk chunk : stream.chunks) {
                for (Message message : chunk.view()) {
                    List<Operation> operations = mayConcern(message, topic) ? operations(message, wanted) : List.of();
                    if (!operations.isEmpty()) {
                        found.add(Entry.of(epoch, message.event(), operations));
                    }
                }
            }
        }
        found.removeIf(entry -> entry.operations().isEmpty());
        found.sort(Entry.AGREED_ORDER);
        return found;
    }

    SnapshotWriter.Part capture(int epoch) {
        List<Entry> restored = new ArrayList<>();
        List<List<Message>> chunks = new ArrayList<>();
        for (Stream stream : streams.values()) {
            restored.addAll(stream.restored);
            stream.chunks.forEach(chunk -> chunks.add(chunk.view()));
        }
        return out -> {
            for (Entry entry : restored) {
                out.write(Proto.Record.newBuilder().setUnstable(out.entry(entry)));
            }
            for (List<Message> chunk : chunks) {
                for (Message message : chunk) {
                    Entry entry = new Entry(epoch, message.event(), operations(message, UnstableLog::isMessage));
                    out.write(Proto.Record.newBuilder().setUnstable(out.entry(entry)));
                }
            }
        };
    }

    void restore(SnapshotReader in) throws IOException {
        clear();
        while (in.isAt(KindCase.UNSTABLE)) {
            Entry entry = in.entry(in.take().getUnstable());
            stream(entry.id().member()).restored.add(entry);
        }
    }

    private Stream stream(MemberId sender) {
        Stream stream = latest;
        if (stream == null || !stream.sender.equals(sender)) {
            stream = streams.computeIfAbsent(sender, Stream::new);
            latest = stream;
        }
        return stream;
    }

    private static boolean isMessage(Operation operation) {
        return operation.kind() == Operation.Kind.PUBLISH;
    }

    private static boolean mayConcern(Message message, Name topic) {
        ByteBuffer payload = message.payloadBuffer();
        return Envelopes.shortValueOffset(payload) < 0
                || Envelopes.shortTopic(payload).equals(topic);
    }

    private static List<Operation> operations(Message message, Predicate<Operation> wanted) {
        try {
            return Envelopes.decode(message.payloadBuffer(), message.sender()).operations().stream()
                    .filter(wanted)
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException("a message that was read once cannot be read again", e);
        }
    }
}
