package dev.hasse.nats.internal;

import io.nats.client.Connection;
import org.jspecify.annotations.Nullable;

/**
 * An endpoint's hold on a connection.
 *
 * @param release gives it up, and may block
 */
public record Lease(Connection connection, Runnable release) {
    /** Where connections come from. It is thread-safe. */
    public interface Source {
        /**
         * Blocks until it has a connection, or throws {@link dev.hasse.HasseException}.
         *
         * @param previous the connection that the endpoint had before, if any
         */
        Lease lease(Subjects subjects, @Nullable Connection previous);

        /** Tells whether another lease can succeed after a connection has closed. */
        boolean canReplaceConnection();
    }
}
