package dev.hasse.tracking.internal.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;

/**
 * A trace file that one writer has to itself. It writes through a RandomAccessFile because a channel would close for
 * good when a calling thread is interrupted.
 */
public final class TraceFile extends OutputStream {
    /**
     * By file key, and guarded by itself. On POSIX, closing any descriptor of a file drops the process's lock on it, so
     * a second writer in this process must be refused before it opens the file.
     */
    private static final Map<Object, TraceFile> OPEN_HERE = new HashMap<>();

    private final RandomAccessFile file;

    private TraceFile(RandomAccessFile file) {
        this.file = file;
    }

    /** Opens the file at the end of its last whole line, or emptied. */
    public static OutputStream open(Path path, boolean append) throws IOException {
        // A pipe or a device can be neither locked nor read back.
        if (Files.exists(path) && !Files.isRegularFile(path)) return new FileOutputStream(path.toFile());
        Path directory = path.toAbsolutePath().getParent();
        if (directory != null && !Files.isDirectory(directory)) Files.createDirectories(directory);
        synchronized (OPEN_HERE) {
            if (Files.exists(path) && OPEN_HERE.containsKey(keyOf(path))) throw inUse(path);
            return openLocked(path, append);
        }
    }

    private static TraceFile openLocked(Path path, boolean append) throws IOException {
        RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw");
        try {
            if (!tryLock(file)) throw inUse(path);
            if (!beginsAsTrace(file)) {
                throw new IOException(path + " exists and is not a trace, so it was left alone. Choose another file.");
            }
            long end = append ? endOfLastLine(file) : 0;
            file.setLength(end);
            file.seek(end);
            TraceFile opened = new TraceFile(file);
            OPEN_HERE.put(keyOf(path), opened);
            return opened;
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private static Object keyOf(Path path) throws IOException {
        Object key = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
        return key == null ? path.toRealPath() : key;
    }

    private static IOException inUse(Path path) {
        return new IOException(path + " is being written by another trace writer. Give each member its own file.");
    }

    private static boolean tryLock(RandomAccessFile file) throws IOException {
        try {
            // A byte beyond any data, or Windows would keep readers out as well.
            return file.getChannel().tryLock(Long.MAX_VALUE - 1, 1, false) != null;
        } catch (OverlappingFileLockException e) {
            return false;
        }
    }

    private static boolean beginsAsTrace(RandomAccessFile file) throws IOException {
        byte[] start = new byte[(int) Math.min(file.length(), 256)];
        file.readFully(start);
        String text = new String(start, UTF_8);
        return TraceLines.HEADER.startsWith(text) || text.contains('"' + TraceLines.FORMAT + '"');
    }

    private static long endOfLastLine(RandomAccessFile file) throws IOException {
        byte[] block = new byte[8192];
        for (long end = file.length(); end > 0; end -= block.length) {
            int length = (int) Math.min(end, block.length);
            file.seek(end - length);
            file.readFully(block, 0, length);
            for (int i = length; i > 0; i--) {
                if (block[i - 1] == '\n') return end - length + i;
            }
        }
        return 0;
    }

    @Override
    public void write(int b) throws IOException {
        file.write(b);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        file.write(bytes, offset, length);
    }

    @Override
    public void close() throws IOException {
        synchronized (OPEN_HERE) {
            OPEN_HERE.values().remove(this);
            file.close();
        }
    }
}
