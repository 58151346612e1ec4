package dev.hasse.causal.internal.storage.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.WRITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.Closeable;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "these are the ways in which POSIX drops a lock")
class DirectoryLockTest {
    private static final byte[] BYTE = {1};

    @TempDir
    Path directory;

    @Test
    void aSecondOpenerInThisProcessIsRefusedWithoutDroppingTheFileLock() throws Exception {
        URL classes = FileDisk.class.getProtectionDomain().getCodeSource().getLocation();
        try (FileDisk holder = FileDisk.open(directory);
                URLClassLoader loader = new URLClassLoader(new URL[] {classes}, null)) {
            assertThatThrownBy(() -> FileDisk.open(directory.resolve(".")))
                    .hasMessageContainingAll(holder.location(), "in use by another member in this process");
            assertThatThrownBy(() -> loader.loadClass(FileDisk.class.getName())
                            .getMethod("open", Path.class)
                            .invoke(null, directory))
                    .cause()
                    .hasMessageContaining("in use by another member in this process");
            assertThat(inAnotherProcess("release")).isEqualTo("refused");
        }
        assertThat(inAnotherProcess("current")).isEqualTo("opened");
    }

    @Test
    void theLockOfAReleasedMemberInThisProcessIsNotDroppedEither() throws Exception {
        try (FileChannel released = FileChannel.open(Files.createFile(lockFile()), WRITE)) {
            assertThat(released.tryLock()).isNotNull();
            assertThatThrownBy(() -> FileDisk.open(directory)).hasMessageContaining("another member in this process");
            System.gc();
            assertThat(inAnotherProcess("current")).contains("in use by another process");
        }
        FileDisk.open(directory).close();
    }

    @Test
    void afterTheApplicationCopiesTheDirectoryOthersStayOutAndTheCopyOpens(@TempDir Path copy) throws Exception {
        try (FileDisk holder = FileDisk.open(directory)) {
            Files.copy(lockFile(), copy.resolve(FileNames.LOCK));

            assertThat(inAnotherProcess("current"))
                    .contains(directory.toRealPath() + " is in use by another process (pid "
                            + ProcessHandle.current().pid());
            assertThat(firstLineOf(java("current", copy))).isEqualTo("opened");
            holder.create(FileNames.segment(1)).write(0, BYTE, 0, 1);
            assertThat(inAnotherProcess("release"))
                    .as("once it has written again")
                    .isEqualTo("refused");
        }
    }

    @Test
    void aHolderChangesNothingOnceAProcessThatCannotSeeItHasBeenIn() throws Exception {
        try (FileDisk holder = FileDisk.open(directory)) {
            Disk.File file = holder.create(FileNames.segment(1));
            // As it looks from another container. Writing the file also drops the lock.
            String line = Files.readString(lockFile());
            Files.writeString(lockFile(), line.replaceFirst("1 \\d+ \\d+", "1 999999999 1"));
            assertThat(inAnotherProcess("current")).isEqualTo("opened");

            assertChangesNothing(holder, file);
        }
    }

    @Test
    void norWhileAReleasedMemberHasTheLock() throws Exception {
        try (FileDisk holder = FileDisk.open(directory)) {
            Disk.File file = holder.create(FileNames.segment(1));
            assertThat(Files.readString(lockFile())).startsWith("hasse-lock 1 ");
            Process released = new ProcessBuilder(java("release", directory)).start();
            try {
                assertThat(released.inputReader(UTF_8).readLine()).isEqualTo("opened");
                assertChangesNothing(holder, file);
            } finally {
                released.destroyForcibly().waitFor();
            }
        }
    }

    /** The release's writes are made on a copy and carried back, since like it they must leave the lock file alone. */
    @ParameterizedTest(name = "in a new segment: {0}")
    @ValueSource(booleans = {false, true})
    void norOnceAReleasedMemberHasWrittenAndLeft(boolean newSegment, @TempDir Path copy) throws Exception {
        try (Journal holder = Journal.open(FileDisk.open(directory), "orders", "alice")) {
            holder.append(BYTE, BYTE);
            holder.sync();
            try (FileDisk target = FileDisk.open(copy)) {
                holder.copyTo(target);
            }
            try (Journal released = Journal.open(FileDisk.open(copy), "orders", "alice")) {
                if (newSegment) released.startSegment();
                released.append(BYTE, new byte[] {2});
            }
            for (String name :
                    newSegment ? List.of(FileNames.segment(2), FileNames.MANIFEST) : List.of(FileNames.segment(1))) {
                Files.write(directory.resolve(name), Files.readAllBytes(copy.resolve(name)));
            }

            holder.append(BYTE, new byte[] {3});
            assertThatThrownBy(holder::sync).hasMessageContainingAll("another process has changed", "writes no more");
        }
        try (Journal next = Journal.open(FileDisk.open(directory), "orders", "alice");
                Journal.Cursor records = next.records()) {
            assertThat(records.next()).containsExactly(1, 1);
            assertThat(records.next()).containsExactly(1, 2);
            assertThat(records.next()).isNull();
        }
    }

    @Test
    void aManifestWhoseTimeWasSetIsStillTheHolders() throws Exception {
        try (Journal holder = Journal.open(FileDisk.open(directory), "orders", "alice")) {
            Files.setLastModifiedTime(directory.resolve(FileNames.MANIFEST), FileTime.fromMillis(0));
            assertThat(holder.startSegment()).isEqualTo(2);
        }
    }

    @Test
    void norOnceTheLockFileIsDeleted() throws Exception {
        try (FileDisk holder = FileDisk.open(directory)) {
            Disk.File file = holder.create(FileNames.segment(1));
            Files.delete(lockFile());
            assertChangesNothing(holder, file);
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aKilledHolderKeepsNobodyOutEvenBeforeItsParentHasWaitedForIt() throws Exception {
        List<String> command = new ArrayList<>(List.of("sh", "-c", "exec 3<&0; \"$@\" <&3 & exec sleep 60", "sh"));
        command.addAll(java("current", directory));
        Process parent = new ProcessBuilder(command).start();
        try {
            assertThat(parent.inputReader(UTF_8).readLine()).isEqualTo("opened");
            assertThatThrownBy(() -> FileDisk.open(directory)).hasMessageContaining("in use by another process");
            ProcessHandle holder = parent.children().findFirst().orElseThrow();
            holder.destroyForcibly();
            await().until(() -> Files.readString(Path.of("/proc/" + holder.pid() + "/status"))
                    .matches("(?s).*zombie.*Threads:\\s+1\n.*"));

            FileDisk.open(directory).close();
        } finally {
            parent.destroyForcibly().waitFor();
        }
    }

    @Test
    void aLineWhoseProcessIdIsNowAnothersOrThatIsTornKeepsNobodyOut() throws Exception {
        String line;
        try (FileDisk unused = FileDisk.open(directory)) {
            line = Files.readString(lockFile());
        }
        assertThat(lockFile()).isEmptyFile();
        long running = ProcessHandle.current().parent().orElseThrow().pid();
        for (String stale :
                List.of(line, line.replaceFirst("1 \\d+ \\d+", "1 " + running + " 5"), line.substring(0, 20))) {
            Files.writeString(lockFile(), stale);
            try (FileDisk holder = FileDisk.open(directory)) {
                holder.create(FileNames.segment(1)).sync();
            }
        }
    }

    private void assertChangesNothing(Disk holder, Disk.File file) {
        String name = FileNames.segment(1);
        for (ThrowingCallable change : List.<ThrowingCallable>of(
                () -> file.write(0, BYTE, 0, 1),
                () -> file.truncate(0),
                file::sync,
                () -> holder.create(FileNames.segment(2)),
                () -> holder.rename(name, FileNames.segment(2)),
                () -> holder.delete(name))) {
            assertThatThrownBy(change).hasMessageContainingAll(FileNames.LOCK, "writes no more");
        }
        assertThat(directory.resolve(name)).isEmptyFile();
        assertThat(directory.resolve(FileNames.segment(2))).doesNotExist();
    }

    private Path lockFile() {
        return directory.resolve(FileNames.LOCK);
    }

    private String inAnotherProcess(String version) throws Exception {
        return firstLineOf(java(version, directory));
    }

    private static String firstLineOf(List<String> command) throws Exception {
        Process process = new ProcessBuilder(command).start();
        process.getOutputStream().close();
        String line = process.inputReader(UTF_8).readLine();
        process.waitFor();
        return line;
    }

    private static List<String> java(String version, Path directory) {
        return List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Opener.class.getName(),
                version,
                directory.toString());
    }

    /** Locks a directory as this version or the first release does, and holds it until its input ends. */
    public static final class Opener {
        private Opener() {}

        public static void main(String[] args) {
            Path directory = Path.of(args[1]);
            try (Closeable held = args[0].equals("current")
                    ? FileDisk.open(directory)
                    : FileChannel.open(directory.resolve("hasse.lock"), WRITE)) {
                System.out.println(
                        held instanceof FileChannel channel && channel.tryLock() == null ? "refused" : "opened");
                System.in.readAllBytes();
            } catch (IOException e) {
                System.out.println(e.getMessage());
            }
        }
    }
}
