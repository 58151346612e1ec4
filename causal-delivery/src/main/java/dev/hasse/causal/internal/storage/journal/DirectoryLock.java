package dev.hasse.causal.internal.storage.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessMode;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a data directory to one writer. Thread-safe.
 *
 * <p>A file lock is not enough: POSIX silently drops it when the process closes any descriptor of the file, as an
 * application does that copies the directory. So there are three more defences:
 *
 * <ul>
 *   <li>A system property turns away a second opener in this JVM, of any class loader, before it touches the file.
 *   <li>The file names its {@link LockOwner}, and others stay out while they see that process running.
 *   <li>The holder calls {@link #renew} before each change. That takes the file lock again, and fails if a process that
 *       could not see this one has got in meanwhile.
 * </ul>
 *
 * <p>Release 0.1 never writes the file, so one that has come and gone is for {@link ExpectedFiles} to notice.
 *
 * <p>It uses a {@code RandomAccessFile}, because an interrupt during a read or write would close a channel.
 */
final class DirectoryLock implements Closeable {
    private static final String PROPERTY_PREFIX = "dev.hasse.lock.";
    private static final int LINE_BYTES = 8192;

    /** Files that a copy of Hasse 0.1 in this JVM has locked. Closing one would drop that lock, so it is reused. */
    private static final Map<Object, RandomAccessFile> KEPT_OPEN = new ConcurrentHashMap<>();

    private final Path directory;
    private final Path path;
    private final String property;
    private final RandomAccessFile file;
    private final String line;
    private final Object identity;
    private final byte[] buffer = new byte[LINE_BYTES];
    private FileLock renewed;

    private DirectoryLock(Path directory, String property, RandomAccessFile file, Object identity) throws IOException {
        this.directory = directory;
        this.path = directory.resolve(FileNames.LOCK);
        this.property = property;
        this.file = file;
        this.identity = identity;
        this.line = LockOwner.thisProcess(identity.toString()).line();
        // Before locking too, since a lock held even briefly would fail the owner's renewal.
        refuseIfOwnerRuns();
        // Byte 0 stays locked. The holder moves between bytes 1 and 2, so one attempt must cover both.
        lockOrRefuse(0, 1);
        FileLock both = lockOrRefuse(1, 2);
        refuseIfOwnerRuns();
        file.setLength(0);
        file.write(line.getBytes(UTF_8));
        both.release();
        this.renewed = lockOrRefuse(1, 1);
    }

    /** Locks a directory, given by its real path, or throws an exception that says who has it. */
    static DirectoryLock acquire(Path directory) throws IOException {
        String property = PROPERTY_PREFIX + keyOf(directory);
        if (System.getProperties().putIfAbsent(property, directory.toString()) != null) {
            throw inUse(directory, "another member in this process");
        }
        try {
            return lockFile(directory, property);
        } catch (IOException | RuntimeException e) {
            System.clearProperty(property);
            throw e;
        }
    }

    private static DirectoryLock lockFile(Path directory, String property) throws IOException {
        Path path = directory.resolve(FileNames.LOCK);
        try {
            Files.createFile(path);
        } catch (FileAlreadyExistsException e) {
            // For its AccessDeniedException, which RandomAccessFile does not throw.
            path.getFileSystem().provider().checkAccess(path, AccessMode.READ, AccessMode.WRITE);
        }
        Object key = keyOf(path);
        RandomAccessFile kept = KEPT_OPEN.remove(key);
        RandomAccessFile file = kept == null ? new RandomAccessFile(path.toFile(), "rw") : kept;
        try {
            return new DirectoryLock(directory, property, file, key);
        } catch (OverlappingFileLockException e) {
            KEPT_OPEN.put(key, file);
            throw inUse(directory, "another member in this process");
        } catch (IOException | RuntimeException e) {
            Cleanup.after(e, file);
            throw e;
        }
    }

    /** Throws if the directory is no longer this member's alone. */
    synchronized void renew() throws IOException {
        // The JDK will not lock a range twice, and releasing first would leave a gap.
        FileLock next = tryLock(renewed.position() == 1 ? 2 : 1, 1);
        if (next != null) {
            renewed.release();
            renewed = next;
        }
        if (next == null || !isOwner()) {
            throw new IOException(
                    ("another process has taken %s, or it was deleted or replaced, so this member writes no more."
                                    + " Run one member on each dataDirectory, and leave that file out when you copy the directory.")
                            .formatted(path));
        }
    }

    @Override
    public synchronized void close() throws IOException {
        try (file) {
            if (isOwner()) file.setLength(0);
        } finally {
            System.clearProperty(property);
        }
    }

    private boolean isOwner() throws IOException {
        try {
            return read().equals(line) && keyOf(path).equals(identity);
        } catch (NoSuchFileException deleted) {
            return false;
        }
    }

    private void refuseIfOwnerRuns() throws IOException {
        Optional<LockOwner> running;
        try {
            running = LockOwner.parse(read())
                    .filter(other -> other.file().equals(identity.toString()) && other.isAnotherRunningProcess());
        } catch (IOException lockedOnWindows) {
            // Where a lock keeps readers out, it is never dropped, so the attempt to lock will tell.
            return;
        }
        if (running.isPresent()) {
            throw inUse(directory, "another process (pid " + running.get().pid() + ")");
        }
    }

    private String read() throws IOException {
        file.seek(0);
        return new String(buffer, 0, Math.max(0, file.read(buffer)), UTF_8);
    }

    private FileLock lockOrRefuse(long position, long size) throws IOException {
        FileLock lock = tryLock(position, size);
        if (lock == null) throw inUse(directory, "another process");
        return lock;
    }

    private @Nullable FileLock tryLock(long position, long size) throws IOException {
        return file.getChannel().tryLock(position, size, false);
    }

    /** The device and inode where there are such, since one file can be mounted at two paths. */
    private static Object keyOf(Path path) throws IOException {
        Object key = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
        return key == null ? path : key;
    }

    private static IOException inUse(Path directory, String user) {
        return new IOException("%s is in use by %s, which holds %s. Stop it, or give each member its own dataDirectory."
                .formatted(directory, user, FileNames.LOCK));
    }
}
