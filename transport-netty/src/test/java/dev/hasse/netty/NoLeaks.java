package dev.hasse.netty;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.contract.Clock;
import io.netty.buffer.ByteBufAllocator;
import io.netty.util.ResourceLeakDetector;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Fails a test class that leaks a buffer. It leaks one itself, to know that the detector works and has caught up. */
public final class NoLeaks implements BeforeAllCallback, AfterAllCallback {
    private static final String CANARY = "canary ";
    private static final Logger DETECTOR = Logger.getLogger(ResourceLeakDetector.class.getName());
    private static final Queue<String> REPORTS = new ConcurrentLinkedQueue<>();

    @Override
    public void beforeAll(ExtensionContext context) {
        ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.PARANOID);
        DETECTOR.setFilter(record -> !REPORTS.add(record.getMessage()));
    }

    @Override
    public void afterAll(ExtensionContext context) {
        String canary = CANARY + UUID.randomUUID();
        ByteBufAllocator.DEFAULT.directBuffer(1).touch(canary);
        Clock.REAL.until("the leak detector", () -> {
            System.gc();
            // Leaks are reported when the next buffer is allocated.
            ByteBufAllocator.DEFAULT.directBuffer(1).release();
            return REPORTS.stream().anyMatch(report -> report.contains(canary));
        });
        try {
            assertThat(REPORTS).allMatch(report -> report.contains(CANARY));
        } finally {
            REPORTS.clear();
        }
    }
}
