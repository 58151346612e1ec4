package dev.hasse.causal.internal.storage.journal;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A directory of the real file system. */
public final class FileDisk implements Disk {
    // The JDK copies each transfer through a direct buffer of the same size, and keeps that buffer.
    private static final int MAX_TRANSFER_BYTES = 1 << 20;

    private final Path directory;
    private final DirectoryLock lock;
    private final ExpectedFiles expected;
    private final Set<FileChannel> openChannels = ConcurrentHashMap.newKeySet();
    private boolean closed;

    private FileDisk(Path directory, DirectoryLock lock) throws IOException {
        this.directory = directory;
        this.lock = lock;
        try {
            this.expected = new ExpectedFiles(directory);
        } catch (IOException | RuntimeException e) {
            Cleanup.after(e, lock);
            throw e;
        }
    }

    /** Creates the directory if need be, and locks it until {@link #close}. */
    public static FileDisk open(Path path) throws IOException {
        try {
            createDurably(path.toAbsolutePath());
            Path directory = path.toRealPath();
            // Checked here too, so that no lock file is left in a directory that was named by mistake.
            FileNames.refuseIfForeign(directory.toString(), namesIn(directory));
            return new FileDisk(directory, DirectoryLock.acquire(directory));
        } catch (AccessDeniedException e) {
            throw new IOException(
                    "Permission to " + e.getFile() + " is denied. Grant it, or choose another dataDirectory.", e);
        }
    }

    private static void createDurably(Path directory) throws IOException {
        if (Files.isDirectory(directory)) return;
        Path parent = directory.getParent();
        if (parent == null || Files.exists(directory)) {
            throw new IOException(directory + " is not a directory. Choose another dataDirectory.");
        }
        createDurably(parent);
        Files.createDirectories(directory);
        sync(parent);
    }

    private static List<String> namesIn(Path directory) throws IOException {
        try (Stream<Path> entries = Files.list(directory)) {
            return entries.map(entry -> entry.getFileName().toString()).sorted().toList();
        }
    }

    private static void sync(Path directory) throws IOException {
        // Windows cannot open a directory as a file.
        if (System.getProperty("os.name", "").startsWith("Windows")) return;
        try (FileChannel channel = FileChannel.open(directory, READ)) {
            channel.force(true);
        }
    }

    @Override
    public String location() {
        return directory.toString();
    }

    @Override
    public List<String> list() throws IOException {
        return namesIn(directory);
    }

    @Override
    public File create(String name) throws IOException {
        return openFile(name, CREATE, TRUNCATE_EXISTING, READ, WRITE);
    }

    @Override
    public File open(String name) throws IOException {
        return openFile(name, READ, WRITE);
    }

    private synchronized File openFile(String name, OpenOption... options) throws IOException {
        Path path = resolve(name);
        if (List.of(options).contains(TRUNCATE_EXISTING)) expected.forget(path);
        FileChannel channel = FileChannel.open(path, options);
        openChannels.add(channel);
        return new ChannelFile(path, channel);
    }

    @Override
    public synchronized void rename(String from, String to) throws IOException {
        Path source = resolve(from);
        Path target = resolve(to);
        expected.change(() -> Files.move(source, target, StandardCopyOption.ATOMIC_MOVE), source, target);
    }

    @Override
    public synchronized void delete(String name) throws IOException {
        Path path = resolve(name);
        expected.change(() -> Files.deleteIfExists(path), path);
    }

    /** Called under the monitor, so that nothing is changed once another member may hold the lock. */
    private Path resolve(String name) throws IOException {
        if (closed) throw new IOException(directory + " has been closed");
        requireSoleWriter();
        return directory.resolve(name);
    }

    /** The lock comes first, so that nobody can get in after the files have been looked at. */
    private void requireSoleWriter() throws IOException {
        lock.renew();
        expected.check();
    }

    @Override
    public void syncDirectory() throws IOException {
        sync(directory);
    }

    @Override
    public synchronized void close() throws IOException {
        if (closed) return;
        closed = true;
        try (lock) {
            for (FileChannel channel : openChannels) channel.close();
        }
    }

    private final class ChannelFile implements File {
        private final Path path;
        private final FileChannel channel;
        private final ExpectedFiles.Size expectedSize;

        ChannelFile(Path path, FileChannel channel) {
            this.path = path;
            this.channel = channel;
            this.expectedSize = expected.track(path);
        }

        @Override
        public long size() throws IOException {
            return channel.size();
        }

        @Override
        public void read(long position, byte[] into, int offset, int length) throws IOException {
            try {
                for (int done = 0; done < length; ) {
                    int count = channel.read(piece(into, offset + done, length - done), position + done);
                    if (count < 0) throw new EOFException("it ends at byte " + (position + done));
                    done += count;
                }
            } catch (IOException e) {
                throw failed("read", e);
            }
        }

        @Override
        public void write(long position, byte[] from, int offset, int length) throws IOException {
            try {
                requireSoleWriter();
                long before = expectedSize.beginChange();
                for (int done = 0; done < length; ) {
                    done += channel.write(piece(from, offset + done, length - done), position + done);
                }
                boolean isKnown = before != ExpectedFiles.UNKNOWN && length > 0;
                expectedSize.set(isKnown ? Math.max(before, position + length) : channel.size());
            } catch (IOException e) {
                throw failed("write", e);
            }
        }

        private static ByteBuffer piece(byte[] bytes, int offset, int length) {
            return ByteBuffer.wrap(bytes, offset, Math.min(length, MAX_TRANSFER_BYTES));
        }

        @Override
        public void truncate(long size) throws IOException {
            requireSoleWriter();
            expectedSize.beginChange();
            channel.truncate(size);
            expectedSize.set(channel.size());
        }

        @Override
        public void sync() throws IOException {
            try {
                channel.force(false);
                // What is synced gets acknowledged, so whoever opens the directory next must come after it.
                requireSoleWriter();
            } catch (IOException e) {
                throw failed("sync", e);
            }
        }

        /** The JDK's own message ("No space left on device") does not say where. */
        private IOException failed(String action, IOException cause) {
            String reason = cause.getMessage() != null ? cause.getMessage() : cause.toString();
            return new IOException("Could not " + action + " " + path + ": " + reason, cause);
        }

        @Override
        public void close() throws IOException {
            expectedSize.forget();
            openChannels.remove(channel);
            channel.close();
        }
    }
}
