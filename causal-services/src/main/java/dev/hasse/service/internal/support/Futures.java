package dev.hasse.service.internal.support;

import dev.hasse.Group;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Makes futures like the group's own: waiting for one in a callback throws, and in a simulation lets time pass. */
public final class Futures {
    private final CompletableFuture<Void> closed;

    public Futures(Group group) {
        closed = group.whenClosed();
    }

    public <T extends @Nullable Object> CompletableFuture<T> create() {
        return closed.newIncompleteFuture();
    }

    /** Runs an action when the member has ended, with the cause if it failed. */
    public void afterClose(Consumer<@Nullable Throwable> action) {
        afterwards(closed, action);
    }

    /** Runs an action of ours, which does not throw, when a future is done. It gets the failure, if there is one. */
    @SuppressWarnings("FutureReturnValueIgnored")
    public static void afterwards(CompletableFuture<?> future, Consumer<@Nullable Throwable> action) {
        future.whenComplete((value, error) -> action.accept(
                error instanceof CompletionException && error.getCause() != null ? error.getCause() : error));
    }

    public static void end(CompletableFuture<Void> future, @Nullable Throwable failure) {
        if (failure == null) {
            future.complete(null);
        } else {
            future.completeExceptionally(failure);
        }
    }
}
