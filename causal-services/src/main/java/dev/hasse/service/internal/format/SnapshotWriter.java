package dev.hasse.service.internal.format;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedOutputStream;
import dev.hasse.StateTransfer;
import dev.hasse.service.internal.proto.Proto;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Writes a snapshot's records, as services.proto describes them. */
public final class SnapshotWriter {
    static final int VERSION = 1;
    private static final int CHUNK_BYTES = 64 << 10;

    /** A part of the state, as it was at one moment. It is written later, on another thread. */
    @FunctionalInterface
    public interface Part {
        void writeTo(SnapshotWriter out) throws IOException;
    }

    private final CodedOutputStream out;
    private final Map<MemberId, Integer> members = new HashMap<>();
    private Map<MemberId, Long> previousTime = new HashMap<>();
    private @Nullable Entry previous;

    public SnapshotWriter(OutputStream stream, Proto.Record.Header header) throws IOException {
        out = CodedOutputStream.newInstance(stream, CHUNK_BYTES);
        out.writeRawByte(VERSION);
        write(Proto.Record.newBuilder().setHeader(header));
    }

    public static Proto.Member toProto(MemberId member) {
        return Proto.Member.newBuilder()
                .setName(member.name())
                .setIncarnation(member.incarnation())
                .build();
    }

    public void write(Proto.Record.Builder record) throws IOException {
        out.writeMessageNoTag(record.build());
    }

    public void write(List<Part> parts) throws IOException {
        for (Part part : parts) {
            part.writeTo(this);
        }
    }

    /** Returns a member's number, and writes its record if it is new. */
    public int member(MemberId member) throws IOException {
        Integer known = members.get(member);
        if (known != null) {
            return known;
        }
        write(Proto.Record.newBuilder().setMember(toProto(member)));
        members.put(member, members.size());
        return members.size() - 1;
    }

    public Proto.Id id(EventId id) throws IOException {
        return count(id.member(), id.sequence());
    }

    public Proto.Cut cut(Cut cut) throws IOException {
        Proto.Cut.Builder stored = Proto.Cut.newBuilder().setEpoch(cut.epoch());
        for (EventId event : cut.events()) {
            stored.addEvents(id(event));
        }
        return stored.build();
    }

    /** The result must be written before the next entry is. */
    public Proto.Entry entry(Entry entry) throws IOException {
        Proto.Entry.Builder stored = Proto.Entry.newBuilder()
                .setEpoch(entry.epoch())
                .setSender(member(entry.id().member()));
        Set<EventId> predecessors = entry.event().predecessors();
        for (Map.Entry<MemberId, Long> change : timeChanges(entry, predecessors).entrySet()) {
            stored.addTime(count(change.getKey(), change.getValue()));
        }
        for (EventId predecessor : predecessors) {
            stored.addPredecessors(member(predecessor.member()));
        }
        entry.operations().forEach(operation -> stored.addOperations(Envelopes.toProto(operation)));
        previous = entry;
        return stored.build();
    }

    public void section(String name, StateTransfer.Snapshot section) throws IOException {
        write(Proto.Record.newBuilder().setSection(name));
        OutputStream chunks = new BufferedOutputStream(new Chunks(), CHUNK_BYTES);
        section.writeTo(chunks);
        chunks.flush();
    }

    public void end() throws IOException {
        write(Proto.Record.newBuilder().setEnd(Proto.Record.End.getDefaultInstance()));
        out.flush();
    }

    private Map<MemberId, Long> timeChanges(Entry entry, Set<EventId> predecessors) {
        EventId id = entry.id();
        if (previous != null
                && previous.epoch() == entry.epoch()
                && previous.id().member().equals(id.member())
                && predecessors.equals(Set.of(previous.id()))) {
            previousTime.put(id.member(), id.sequence());
            return Map.of(id.member(), id.sequence());
        }
        Event event = entry.event();
        Map<MemberId, Long> time = event instanceof StoredEvent stored
                ? stored.counts()
                : new HashMap<>(event.time().toMap());
        time.values().removeIf(count -> count == 0);
        Map<MemberId, Long> changes = new TreeMap<>();
        time.forEach((member, count) -> {
            if (!count.equals(previousTime.remove(member))) {
                changes.put(member, count);
            }
        });
        previousTime.keySet().forEach(absent -> changes.put(absent, 0L));
        previousTime = time;
        return changes;
    }

    private Proto.Id count(MemberId member, long count) throws IOException {
        return Proto.Id.newBuilder()
                .setMember(member(member))
                .setSequence(count)
                .build();
    }

    private final class Chunks extends OutputStream {
        @Override
        public void write(int single) throws IOException {
            write(new byte[] {(byte) single}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            for (int done = 0; done < length; ) {
                int next = Math.min(CHUNK_BYTES, length - done);
                SnapshotWriter.this.write(
                        Proto.Record.newBuilder().setChunk(ByteString.copyFrom(bytes, offset + done, next)));
                done += next;
            }
        }
    }
}
