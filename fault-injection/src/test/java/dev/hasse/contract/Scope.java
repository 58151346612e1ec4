package dev.hasse.contract;

import dev.hasse.spi.Transport;
import java.util.ArrayDeque;
import java.util.Deque;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Closes what a test opened, the latest first. */
public final class Scope implements AfterEachCallback {
    public static final String GROUP = "orders";

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private final Clock clock;

    public Scope() {
        this(Clock.REAL);
    }

    public Scope(Clock clock) {
        this.clock = clock;
    }

    public synchronized <T extends AutoCloseable> T add(T resource) {
        opened.push(resource);
        return resource;
    }

    public Peer peer(Transport transport) {
        return peer(transport, GROUP, 1);
    }

    public Peer peer(Transport transport, String group, int wireVersion) {
        return add(new Peer(transport, group, wireVersion, clock));
    }

    @Override
    public synchronized void afterEach(ExtensionContext context) {
        AssertionError failure = new AssertionError("closing failed");
        while (!opened.isEmpty()) {
            try {
                opened.pop().close();
            } catch (Exception | AssertionError e) {
                failure.addSuppressed(e);
            }
        }
        if (failure.getSuppressed().length > 0) {
            throw failure;
        }
    }
}
