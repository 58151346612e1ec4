package dev.hasse.cli.internal.trace;

import dev.hasse.trace.internal.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongConsumer;

/** One line on a terminal that counts the entries read, and is wiped at the end. */
final class Progress implements LongConsumer, AutoCloseable {
    private static final long INTERVAL_NANOS = 200_000_000;

    private final PrintWriter terminal;
    private final boolean enabled;
    private long shownAtNanos = System.nanoTime();
    private int width;

    Progress(PrintWriter terminal, boolean enabled) {
        this.terminal = terminal;
        this.enabled = enabled;
    }

    static boolean standardInputIsTerminal() {
        return isTerminal(0);
    }

    static boolean standardErrorIsTerminal() {
        return isTerminal(2);
    }

    /** The console exists only if input and output are both terminals, so ask the system first where it can say. */
    @SuppressWarnings("SystemConsoleNull") // Console.isTerminal() came with JDK 22.
    private static boolean isTerminal(int descriptor) {
        try {
            String device = Files.readSymbolicLink(Path.of("/proc/self/fd/" + descriptor))
                    .toString();
            return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
        } catch (IOException e) {
            return System.console() != null;
        }
    }

    @Override
    public void accept(long entries) {
        if (!enabled || System.nanoTime() - shownAtNanos < INTERVAL_NANOS) return;
        shownAtNanos = System.nanoTime();
        String line = "Reading and checking: " + Printable.count(entries, "event");
        width = line.length();
        terminal.print("\r" + line);
        terminal.flush();
    }

    @Override
    public void close() {
        if (width == 0) return;
        terminal.print("\r" + " ".repeat(width) + "\r");
        terminal.flush();
    }
}
