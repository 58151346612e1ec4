package dev.hasse.nats.internal;

import dev.hasse.HasseException;
import io.nats.client.Connection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Lends the application's connection to endpoints, and leaves it open. */
public record BorrowedConnection(Connection connection) implements Lease.Source {
    /** Static, because several transports may be built on one connection. */
    private static final Set<Use> WITHOUT_ECHO = ConcurrentHashMap.newKeySet();

    private record Use(Connection connection, String group) {}

    @Override
    public boolean canReplaceConnection() {
        return false;
    }

    @Override
    public Lease lease(Subjects subjects, @Nullable Connection previous) {
        if (connection.getStatus() != Connection.Status.CONNECTED) {
            throw new HasseException("the NATS connection is " + connection.getStatus() + ", not CONNECTED");
        }
        Use use = new Use(connection, subjects.prefix());
        if (connection.getOptions().isNoEcho() && !WITHOUT_ECHO.add(use)) {
            throw new HasseException("two members of one group cannot hear each other on a NATS connection with noEcho."
                    + " Give each its own connection, or leave echo on");
        }
        return new Lease(connection, () -> WITHOUT_ECHO.remove(use));
    }
}
