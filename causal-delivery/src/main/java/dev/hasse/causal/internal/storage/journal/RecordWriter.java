package dev.hasse.causal.internal.storage.journal;

import dev.hasse.causal.internal.storage.journal.FileLayout.FileId;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** Appends records to one segment or checkpoint. */
final class RecordWriter implements Closeable {
    private static final int BUFFER_BYTES = 256 << 10;
    private static final int FIRST_BUFFER_BYTES = 1 << 10;

    private final Disk.File file;
    private final FileId id;
    private final int mostBufferBytes;
    private ByteBuffer buffer;
    private long writtenBytes;
    private long syncedBytes;
    private int nextMarkSlot;
    private boolean markIsUnsynced;

    private RecordWriter(Disk disk, Disk.File file, FileId id) {
        this.file = file;
        this.id = id;
        this.mostBufferBytes = (int) Math.min(BUFFER_BYTES, disk.segmentBytes());
        this.buffer = ByteBuffer.allocate(Math.min(FIRST_BUFFER_BYTES, mostBufferBytes));
    }

    static RecordWriter create(Disk disk, FileId id, long previousSegmentBytes) throws IOException {
        RecordWriter writer = new RecordWriter(disk, disk.create(id.name()), id);
        byte[] mark = FileLayout.mark(FileLayout.FIRST_RECORD);
        ByteBuffer start = ByteBuffer.allocate(FileLayout.FIRST_RECORD);
        start.put(FileLayout.header(id, previousSegmentBytes)).put(mark).put(mark);
        writer.writeThrough(start.array(), 0, FileLayout.FIRST_RECORD);
        writer.file.sync();
        writer.syncedBytes = writer.writtenBytes;
        return writer;
    }

    /** Continues a segment after its last good record. What a killed process left in the cache is synced first. */
    static RecordWriter resume(Disk disk, FileId id, DirectorySummary found) throws IOException {
        RecordWriter writer = new RecordWriter(disk, disk.open(id.name()), id);
        writer.file.truncate(found.goodBytes());
        writer.file.sync();
        writer.writtenBytes = found.goodBytes();
        writer.syncedBytes = found.goodBytes();
        writer.nextMarkSlot = found.staleMarkSlot();
        // A directory that was closed cleanly stays as it is, since its contents may yet be refused.
        if (found.markedBytes() < found.goodBytes()) writer.writeMark();
        return writer;
    }

    long size() {
        return writtenBytes + buffer.position();
    }

    long syncedBytes() {
        return syncedBytes;
    }

    void append(byte[] head, byte[] body, int bodyLength) throws IOException {
        int length = head.length + bodyLength;
        CRC32C crc = FileLayout.startChecksum(id, size(), length);
        crc.update(head);
        crc.update(body, 0, bodyLength);
        growFor((long) FileLayout.RECORD_HEADER_BYTES + length);
        if (buffer.remaining() < FileLayout.RECORD_HEADER_BYTES) flush();
        buffer.putInt(length).putInt((int) crc.getValue());
        write(head, head.length);
        write(body, bodyLength);
    }

    /** The buffer grows with use, since a process may have hundreds of journals that are all but idle. */
    private void growFor(long bytes) {
        if (bytes > buffer.remaining() && buffer.capacity() < mostBufferBytes) {
            int capacity = (int) Math.min(mostBufferBytes, 2 * (buffer.position() + bytes));
            buffer = ByteBuffer.allocate(capacity).put(buffer.flip());
        }
    }

    private void write(byte[] bytes, int length) throws IOException {
        if (length > buffer.remaining()) flush();
        if (length > buffer.remaining()) writeThrough(bytes, 0, length);
        else buffer.put(bytes, 0, length);
    }

    private void flush() throws IOException {
        if (buffer.position() > 0) writeThrough(buffer.array(), 0, buffer.position());
        buffer.clear();
    }

    private void writeThrough(byte[] bytes, int offset, int length) throws IOException {
        file.write(writtenBytes, bytes, offset, length);
        writtenBytes += length;
    }

    void sync() throws IOException {
        if (size() == syncedBytes) return;
        flush();
        file.sync();
        syncedBytes = writtenBytes;
        writeMark();
    }

    private void writeMark() throws IOException {
        file.write(FileLayout.markPosition(nextMarkSlot), FileLayout.mark(syncedBytes), 0, FileLayout.MARK_BYTES);
        nextMarkSlot ^= 1;
        markIsUnsynced = true;
    }

    /** Syncs the mark as well, after which damage to any record is known for what it is. */
    void syncWithMark() throws IOException {
        sync();
        if (markIsUnsynced) file.sync();
        markIsUnsynced = false;
    }

    /** After a failed sync, Linux may go on serving pages from its cache that will never reach the disk. */
    void dropUnsynced() throws IOException {
        file.truncate(syncedBytes);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
