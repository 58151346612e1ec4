package dev.hasse.causal.internal.storage.journal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Notices a writer that has come and gone while the {@link DirectoryLock} was dropped. Release 0.1 leaves no trace in
 * the lock file, but it cannot store anything without appending to the last segment or replacing the manifest.
 * Thread-safe.
 */
final class ExpectedFiles {
    /** The size of a file that has only been read, or whose write is under way or has failed. */
    static final long UNKNOWN = -1;

    /** Above any manifest's size. */
    private static final int MANIFEST_BYTES = 1 << 20;

    /** The time too, since an inode's number is soon used again. */
    private record Stamp(@Nullable Object key, FileTime modified, long size) {}

    /** A change to the directory's entries. */
    interface Change {
        void run() throws IOException;
    }

    /** The size that the owner's writes have left an open file with. */
    final class Size {
        private final Path file;
        private long bytes = UNKNOWN;

        private Size(Path file) {
            this.file = file;
        }

        /** Makes it unknown until {@link #set}, and returns what it was. */
        long beginChange() {
            synchronized (ExpectedFiles.this) {
                long before = bytes;
                bytes = UNKNOWN;
                return before;
            }
        }

        void set(long now) {
            synchronized (ExpectedFiles.this) {
                bytes = now;
            }
        }

        void forget() {
            synchronized (ExpectedFiles.this) {
                sizes.remove(this);
            }
        }
    }

    private final Path manifest;
    private final List<Size> sizes = new ArrayList<>();
    private @Nullable Stamp manifestStamp;
    private byte[] manifestBytes = {};
    private @Nullable Path changed;

    ExpectedFiles(Path directory) throws IOException {
        manifest = directory.resolve(FileNames.MANIFEST);
        noteManifest();
    }

    /** Throws if someone else has changed a file, and from then on always. */
    synchronized void check() throws IOException {
        if (changed == null) changed = findChanged();
        if (changed != null) {
            throw new IOException(
                    ("another process has changed %s, so this member writes no more. Run one member on each"
                                    + " dataDirectory, and leave %s out when you copy the directory.")
                            .formatted(changed, FileNames.LOCK));
        }
    }

    synchronized Size track(Path file) {
        Size size = new Size(file);
        sizes.add(size);
        return size;
    }

    /** Stops checking a file that the owner is replacing or has removed, even if it is still being written. */
    synchronized void forget(Path file) {
        sizes.removeIf(size -> size.file.equals(file));
    }

    /** Runs the owner's own renaming or deletion of these files, so that no check sees it half done. */
    synchronized void change(Change change, Path... files) throws IOException {
        change.run();
        for (Path file : files) {
            forget(file);
            if (file.equals(manifest)) noteManifest();
        }
    }

    private @Nullable Path findChanged() throws IOException {
        for (Size size : sizes) {
            if (size.bytes == UNKNOWN) continue;
            Stamp stamp = stampOf(size.file);
            if (stamp == null || stamp.size() != size.bytes) return size.file;
        }
        if (Objects.equals(stampOf(manifest), manifestStamp)) return null;
        // A backup tool may have done no more than set its time.
        byte[] before = manifestBytes;
        noteManifest();
        return Arrays.equals(before, manifestBytes) ? null : manifest;
    }

    private void noteManifest() throws IOException {
        manifestStamp = stampOf(manifest);
        if (manifestStamp == null) {
            manifestBytes = new byte[0];
            return;
        }
        try (InputStream in = Files.newInputStream(manifest)) {
            manifestBytes = in.readNBytes(MANIFEST_BYTES);
        }
    }

    private static @Nullable Stamp stampOf(Path file) throws IOException {
        try {
            BasicFileAttributes found = Files.readAttributes(file, BasicFileAttributes.class);
            return new Stamp(found.fileKey(), found.lastModifiedTime(), found.size());
        } catch (NoSuchFileException absent) {
            return null;
        }
    }
}
