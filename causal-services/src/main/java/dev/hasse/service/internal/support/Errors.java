package dev.hasse.service.internal.support;

import dev.hasse.service.ReplicaException;
import dev.hasse.service.ReplicaException.Kind;
import dev.hasse.time.EventId;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts the errors that leave the member running, and tells the application. Thread-safe. */
public final class Errors {
    private static final Logger LOG = LoggerFactory.getLogger("dev.hasse.service");

    private final String groupName;
    private final Map<Kind, Long> counts = new ConcurrentHashMap<>();
    private volatile @Nullable Consumer<ReplicaException> handler;

    public Errors(String groupName) {
        this.groupName = groupName;
    }

    public void setHandler(Consumer<ReplicaException> next) {
        handler = next;
    }

    /**
     * Throws again what must stop the member: a heap that is full, and the failed assertion of a test, which the
     * simulator reports.
     */
    public static void rethrowIfFatal(Throwable thrown) {
        if (thrown instanceof AssertionError
                || (thrown instanceof VirtualMachineError && !(thrown instanceof StackOverflowError))) {
            throw (Error) thrown;
        }
    }

    public void report(
            Kind kind, String message, @Nullable Name name, @Nullable EventId event, @Nullable Throwable cause) {
        long count = counts.merge(kind, 1L, Long::sum);
        ReplicaException error =
                new ReplicaException(kind, message, name == null ? null : name.toString(), event, cause);
        Consumer<ReplicaException> current = handler;
        if (current == null) {
            log(kind, count, message, cause);
            return;
        }
        try {
            current.accept(error);
        } catch (Throwable thrown) {
            rethrowIfFatal(thrown);
            log(kind, count, "the error handler threw when it was told that " + message, thrown);
        }
    }

    public Map<String, Long> counters() {
        Map<String, Long> counters = new TreeMap<>();
        for (Kind kind : Kind.values()) {
            counters.put(counterName(kind), counts.getOrDefault(kind, 0L));
        }
        return Collections.unmodifiableMap(counters);
    }

    /** A topic that nobody here can read would otherwise write a line for each message. */
    private void log(Kind kind, long count, String message, @Nullable Throwable cause) {
        if (Long.bitCount(count) == 1) {
            LOG.warn("In \"{}\", {} ({} is now {})", groupName, message, counterName(kind), count, cause);
        }
    }

    private static String counterName(Kind kind) {
        return switch (kind) {
            case UNDECODABLE_VALUE -> "undecodable_values";
            case SUBSCRIBER_FAILURE -> "subscriber_failures";
            case UNKNOWN_MESSAGE -> "unknown_messages";
            case DROPPED_WRITE -> "dropped_writes";
            case UNHANDLED_GAP -> "unhandled_gaps";
        };
    }
}
