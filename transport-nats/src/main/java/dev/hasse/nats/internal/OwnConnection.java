package dev.hasse.nats.internal;

import static java.util.stream.Collectors.joining;

import dev.hasse.HasseException;
import io.nats.client.Connection;
import io.nats.client.Consumer;
import io.nats.client.ErrorListener;
import io.nats.client.Message;
import io.nats.client.Nats;
import io.nats.client.Options;
import io.nats.client.impl.ErrorListenerLoggerImpl;
import java.io.IOException;
import java.net.URI;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes a connection for each endpoint. No message of this class holds a password from a server's URL. */
public record OwnConnection(Options options) implements Lease.Source {
    /** The client would take what precedes such a character for the host, and look that up. */
    private static final Pattern CUT_CREDENTIALS = Pattern.compile("[/?#][^,]*@");

    /** White space alone separates only before a scheme, or the end of a password could be taken for a host. */
    private static final Pattern SEPARATOR = Pattern.compile(",|\\s(?=\\w+://)");

    /** Returns the options for one URL, or a list of them. */
    public static Options optionsFor(String url) {
        String[] servers = SEPARATOR
                .splitAsStream(url)
                .map(String::strip)
                .filter(server -> !server.isEmpty())
                .toArray(String[]::new);
        try {
            if (servers.length > 0
                    && !CUT_CREDENTIALS
                            .matcher(String.join(",", servers).replace("://", ""))
                            .find()) {
                return new Options.Builder().servers(servers).build();
            }
        } catch (IllegalArgumentException malformed) {
            // Its message repeats the URL, password and all.
        }
        // All before the last @, since a password may hold any of the characters that end other parts.
        String masked = url.replaceFirst("(?s)^(\\w+://)?.*@", "$1***@");
        throw new IllegalArgumentException("server must be nats://host:port, or several separated by commas, but was \""
                + LogText.printable(masked) + '"');
    }

    @Override
    public boolean canReplaceConnection() {
        return true;
    }

    @Override
    public Lease lease(Subjects subjects, @Nullable Connection previous) {
        Errors errors = new Errors(options.getErrorListener());
        Options.Builder builder =
                withTimingForAGroup().noEcho().maxReconnects(-1).errorListener(errors);
        if (previous != null) {
            // The cluster's other servers, which it had learned of. The configured ones may be gone by now.
            builder.servers(previous.getServers().toArray(String[]::new));
        }
        String name = "hasse-nats-" + subjects.label();
        if (options.getConnectionName() == null) {
            // The client names most of its threads after the connection, and the server shows it in its monitoring.
            builder.connectionName(name);
        }
        // Executors, not thread factories: the client never ends a thread that came from a factory.
        ExecutorService connecting = Executors.newSingleThreadExecutor(task -> new Thread(task, name + ":connect"));
        ExecutorService callbacks = Executors.newSingleThreadExecutor(task -> new Thread(task, name + ":callback"));
        if (options.connectExecutorIsInternal()) {
            builder.connectExecutor(connecting);
        }
        if (options.callbackExecutorIsInternal()) {
            builder.callbackExecutor(callbacks);
        }
        try {
            Connection connection = Nats.connect(builder.build());
            return new Lease(connection, () -> close(connection, connecting, callbacks));
        } catch (IOException | RuntimeException e) {
            // First, so that the listener has been told the cause.
            close(null, connecting, callbacks);
            throw new HasseException("cannot connect to NATS at " + servers() + ": " + errors.explain(e));
        } catch (InterruptedException e) {
            close(null, connecting, callbacks);
            Thread.currentThread().interrupt();
            throw new HasseException("interrupted while connecting to NATS at " + servers(), e);
        }
    }

    /**
     * Replaces the client's defaults, which keep a silent server for minutes, so that a member is back before the others
     * suspect it. What the application has chosen stays.
     */
    private Options.Builder withTimingForAGroup() {
        Options.Builder builder = new Options.Builder(options);
        if (Options.DEFAULT_PING_INTERVAL.equals(options.getPingInterval())) {
            builder.pingInterval(Duration.ofSeconds(1)).maxPingsOut(Math.max(3, options.getMaxPingsOut()));
        }
        if (Options.DEFAULT_RECONNECT_WAIT.equals(options.getReconnectWait())) {
            builder.reconnectWait(Duration.ofMillis(250));
        }
        return builder;
    }

    private String servers() {
        return options.getServers().stream().map(OwnConnection::withoutUser).collect(joining(", "));
    }

    private static String withoutUser(URI server) {
        return server.getScheme() + "://" + server.getHost() + ":" + server.getPort();
    }

    private static void close(@Nullable Connection connection, ExecutorService connecting, ExecutorService callbacks) {
        try {
            if (connection != null) {
                connection.close();
            }
            callbacks.shutdown();
            boolean unused = callbacks.awaitTermination(1, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            connecting.shutdownNow();
            callbacks.shutdownNow();
        }
    }

    /** Remembers why connecting failed. It replaces the default listener, which logs every failed reconnect as severe. */
    private static final class Errors implements ErrorListener {
        private final ErrorListener users;
        private volatile @Nullable String refusal;
        private volatile @Nullable Exception failure;

        Errors(@Nullable ErrorListener given) {
            this.users = given == null || given instanceof ErrorListenerLoggerImpl ? new ErrorListener() {} : given;
        }

        @Override
        public void errorOccurred(Connection connection, String error) {
            refusal = error;
            LogText.LOG.debug("The NATS server reported: {}", LogText.printable(error));
            users.errorOccurred(connection, error);
        }

        @Override
        public void exceptionOccurred(Connection connection, Exception exception) {
            failure = exception;
            LogText.LOG.debug("The NATS client reported: {}", LogText.describe(exception));
            users.exceptionOccurred(connection, exception);
        }

        @Override
        public void slowConsumerDetected(Connection connection, Consumer consumer) {
            users.slowConsumerDetected(connection, consumer);
        }

        @Override
        public void messageDiscarded(Connection connection, Message message) {
            users.messageDiscarded(connection, message);
        }

        @Override
        public void socketWriteTimeout(Connection connection) {
            users.socketWriteTimeout(connection);
        }

        String explain(Exception outer) {
            String said = refusal;
            if (said != null) {
                return "the server said " + LogText.printable(said);
            }
            Exception cause = failure;
            Exception reason = cause == null ? outer : cause;
            if (LogText.causes(reason).anyMatch(CertificateException.class::isInstance)) {
                return "its TLS certificate is not trusted (" + LogText.describe(reason)
                        + "). Check its dates, and pass options(...) with an sslContext that trusts its authority";
            }
            return LogText.describe(reason);
        }
    }
}
