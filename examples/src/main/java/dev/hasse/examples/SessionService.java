package dev.hasse.examples;

import dev.hasse.CausalToken;
import dev.hasse.EventLostException;
import dev.hasse.Group;
import dev.hasse.HasseException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Serves a {@link KeyValueStore} so that a client sees its own writes, and never goes back in time, whichever member it
 * reaches. Each reply carries a token, and a request with a token waits until this member has caught up with it.
 *
 * <p>It knows nothing of sockets, so it runs in the simulator too. {@link ReadYourWritesDemo} puts it behind HTTP.
 */
public final class SessionService {
    /** An answer, with the token for the client's next request, or null if it should keep the one that it has. */
    public record Reply(int status, String body, @Nullable CausalToken token) {}

    private final KeyValueStore store;
    private final Group group;

    public SessionService(KeyValueStore store) {
        this.store = store;
        this.group = store.group();
    }

    public CompletableFuture<Reply> get(String key, @Nullable String token) {
        return after(
                token,
                () -> store.get(key)
                        .thenApply(values ->
                                new Reply(values.isEmpty() ? 404 : 200, String.join("\n", values), group.token())));
    }

    /** A write waits too, so that it replaces what the client has read elsewhere instead of standing beside it. */
    public CompletableFuture<Reply> put(String key, String value, @Nullable String token) {
        return after(
                token,
                () -> group.submit(() -> {
                    store.put(key, value);
                    return new Reply(200, "stored", group.token());
                }));
    }

    private CompletableFuture<Reply> after(@Nullable String token, Supplier<CompletableFuture<Reply>> work) {
        CompletableFuture<Void> caughtUp;
        try {
            caughtUp = group.whenDelivered(token == null ? CausalToken.of(List.of()) : CausalToken.parse(token));
        } catch (IllegalArgumentException | HasseException e) {
            return CompletableFuture.completedFuture(failure(e));
        }
        CompletableFuture<Reply> reply =
                caughtUp.thenCompose(done -> work.get()).exceptionally(SessionService::failure);
        // Cancelling does not travel up a chain of futures by itself, and a forged token would wait for ever.
        var unused = reply.whenComplete((answer, error) -> caughtUp.cancel(false));
        return reply;
    }

    private static Reply failure(Throwable error) {
        Throwable cause = error instanceof CompletionException && error.getCause() != null ? error.getCause() : error;
        int status = cause instanceof IllegalArgumentException ? 400 : cause instanceof EventLostException ? 410 : 503;
        return new Reply(status, String.valueOf(cause.getMessage()), null);
    }
}
