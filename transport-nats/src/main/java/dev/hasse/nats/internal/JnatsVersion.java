package dev.hasse.nats.internal;

import dev.hasse.HasseException;
import io.nats.client.Connection;
import io.nats.client.Options;
import java.security.CodeSource;
import java.util.stream.Stream;

/** Refuses a jnats that lacks methods which the transport would call later, some of them on threads of its own. */
public final class JnatsVersion {
    private JnatsVersion() {}

    public static void checkForOwnConnections() {
        require(Options.Builder.class, "connectExecutor", "2.25.0");
    }

    public static void checkForBorrowedConnections() {
        require(Connection.class, "outgoingPendingBytes", "2.22.0");
    }

    private static void require(Class<?> type, String method, String since) {
        if (Stream.of(type.getMethods())
                .noneMatch(candidate -> candidate.getName().equals(method))) {
            throw new HasseException("Hasse needs jnats " + since + " or later, but found " + found()
                    + ". Set the version of io.nats:jnats in your dependency management");
        }
    }

    private static String found() {
        CodeSource source = Connection.class.getProtectionDomain().getCodeSource();
        return source == null ? "an older one" : String.valueOf(source.getLocation());
    }
}
