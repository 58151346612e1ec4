package dev.hasse.chat.internal.room;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.time.AbstractEvent;
import dev.hasse.time.Event;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The room's state at one moment, and its format as a snapshot.
 *
 * @param lines in causal order
 * @param threads the one that has been quiet longest comes first
 */
public record Transcript(List<Line> lines, Map<String, AbstractEvent> threads) {
    private static final int MAGIC = 0x48434854;
    private static final int VERSION = 1;

    static Transcript readFrom(InputStream source) throws IOException {
        DataInputStream in = new DataInputStream(new BufferedInputStream(source));
        try {
            if (in.readInt() != MAGIC) {
                throw new IOException("the group's state is not a chat's; choose another --room");
            }
            int version = in.readUnsignedByte();
            if (version != VERSION) {
                throw new IOException("the room's history has version " + version + ", and this chat reads " + VERSION);
            }
            List<Line> lines = new ArrayList<>();
            for (int left = readCount(in, History.MAX_LINES); left > 0; left--) {
                lines.add(readLine(in));
            }
            Map<String, AbstractEvent> threads = new LinkedHashMap<>();
            for (int left = readCount(in, History.MAX_THREADS); left > 0; left--) {
                threads.put(in.readUTF(), AbstractEvent.readFrom(in));
            }
            return new Transcript(lines, threads);
        } catch (EOFException e) {
            throw new IOException("the room's history ends too soon", e);
        }
    }

    void writeTo(OutputStream target) throws IOException {
        DataOutputStream out = new DataOutputStream(new BufferedOutputStream(target));
        out.writeInt(MAGIC);
        out.writeByte(VERSION);
        out.writeInt(lines.size());
        for (Line line : lines) {
            writeLine(out, line);
        }
        out.writeInt(threads.size());
        for (Map.Entry<String, AbstractEvent> thread : threads.entrySet()) {
            out.writeUTF(thread.getKey());
            thread.getValue().writeTo(out);
        }
        out.flush();
    }

    /** Drops the lines that were addressed only to others. */
    Transcript forReader(String name) {
        List<Line> readable = lines.stream()
                .filter(line -> line.isForEveryone() || line.readers().contains(name))
                .toList();
        return new Transcript(readable, threads);
    }

    private static void writeLine(DataOutputStream out, Line line) throws IOException {
        line.event().writeTo(out);
        out.writeUTF(line.thread());
        out.writeShort(line.readers().size());
        for (String reader : line.readers()) {
            out.writeUTF(reader);
        }
        byte[] text = line.text().getBytes(UTF_8);
        out.writeInt(text.length);
        out.write(text);
    }

    private static Line readLine(DataInputStream in) throws IOException {
        Event event = Event.readFrom(in);
        String thread = in.readUTF();
        List<String> readers = new ArrayList<>();
        for (int left = in.readUnsignedShort(); left > 0; left--) {
            readers.add(in.readUTF());
        }
        // readNBytes allocates only as the bytes arrive, so a damaged length costs nothing.
        int length = readCount(in, Integer.MAX_VALUE);
        byte[] text = in.readNBytes(length);
        if (text.length < length) {
            throw new EOFException();
        }
        return new Line(event, thread, List.copyOf(readers), new String(text, UTF_8));
    }

    private static int readCount(DataInputStream in, int most) throws IOException {
        int count = in.readInt();
        if (count < 0 || count > most) {
            throw new IOException("the room's history is damaged: it gives a count of " + count);
        }
        return count;
    }
}
