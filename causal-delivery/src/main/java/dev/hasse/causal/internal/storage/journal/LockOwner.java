package dev.hasse.causal.internal.storage.journal;

import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The line in a lock file that says who holds it.
 *
 * @param startMillis when the process started, which tells it from a later one with its id; 0 if that is unknown
 * @param token differs at each opening
 * @param file identifies the lock file, so that the line means nothing in a copy of the directory
 */
record LockOwner(long pid, long startMillis, String token, String file) {
    private static final Pattern LINE = Pattern.compile("hasse-lock 1 (\\d{1,18}) (\\d{1,18}) (\\S+) (.+)\n");

    /** Linux counts from its boot time, which it gives in whole seconds and adjusts with the clock. */
    private static final long START_TOLERANCE_MILLIS = 1000;

    static LockOwner thisProcess(String file) {
        ProcessHandle self = ProcessHandle.current();
        return new LockOwner(self.pid(), startOf(self.info()), UUID.randomUUID().toString(), file);
    }

    /** Returns nothing for an empty file, a torn line or another version. */
    static Optional<LockOwner> parse(String text) {
        Matcher line = LINE.matcher(text);
        return line.matches()
                ? Optional.of(new LockOwner(
                        Long.parseLong(line.group(1)), Long.parseLong(line.group(2)), line.group(3), line.group(4)))
                : Optional.empty();
    }

    String line() {
        return "hasse-lock 1 " + pid + " " + startMillis + " " + token + " " + file + "\n";
    }

    /** False for a process that cannot be seen from here, as in another container. */
    boolean isAnotherRunningProcess() {
        return pid != ProcessHandle.current().pid()
                && startMillis != 0
                && ProcessHandle.of(pid)
                        .map(ProcessHandle::info)
                        .filter(info -> Math.abs(startOf(info) - startMillis) <= START_TOLERANCE_MILLIS)
                        // A killed process that its parent has not yet waited for is listed, but has no command.
                        .flatMap(info -> info.command().or(info::commandLine))
                        .isPresent();
    }

    private static long startOf(ProcessHandle.Info process) {
        return process.startInstant().map(Instant::toEpochMilli).orElse(0L);
    }
}
