package dev.hasse.nats.internal;

import io.nats.client.Connection;

/**
 * An endpoint's hold on a connection.
 *
 * @param release gives it up, and may block
 */
public record Lease(Connection connection, Runnable release) {
    /** Where connections come from. It is thread-safe. */
    public interface Source {
        /** Blocks until it has a connection, or throws {@link dev.hasse.HasseException}. */
        Lease lease(Subjects subjects);
    }
}
