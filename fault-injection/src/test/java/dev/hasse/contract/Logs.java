package dev.hasse.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Predicate;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Records a test's log through slf4j-jdk14. An error fails the test, and a failed test prints its log. */
public final class Logs extends Handler implements BeforeEachCallback, AfterEachCallback {
    private static final Logger ROOT = Logger.getLogger("");

    private final Queue<LogRecord> records = new ConcurrentLinkedQueue<>();
    private List<Handler> displaced = List.of();

    /** Returns the lines of INFO and above. */
    public List<String> lines() {
        return select(record -> true);
    }

    public List<String> warnings() {
        return select(record -> record.getLevel().intValue() >= Level.WARNING.intValue());
    }

    public List<String> containing(String text) {
        return lines().stream().filter(line -> line.contains(text)).toList();
    }

    public void awaitLine(String text) {
        Clock.REAL.until("a log line with: " + text, () -> !containing(text).isEmpty());
    }

    public void clear() {
        records.clear();
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        displaced = List.of(ROOT.getHandlers());
        displaced.forEach(ROOT::removeHandler);
        ROOT.addHandler(this);
    }

    @Override
    public void afterEach(ExtensionContext context) {
        ROOT.removeHandler(this);
        displaced.forEach(ROOT::addHandler);
        if (context.getExecutionException().isPresent() || Boolean.getBoolean("hasse.showLogs")) {
            lines().forEach(System.err::println);
        }
        assertThat(select(record -> record.getLevel().equals(Level.SEVERE))).isEmpty();
    }

    @Override
    public void publish(LogRecord record) {
        records.add(record);
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}

    private List<String> select(Predicate<LogRecord> which) {
        return records.stream()
                .filter(which)
                .map(record -> record.getLevel() + " " + record.getMessage()
                        + (record.getThrown() == null ? "" : " " + record.getThrown()))
                .toList();
    }
}
