package dev.hasse.service.internal.data;

import dev.hasse.service.ReplicaException;
import dev.hasse.service.internal.callback.NamedSubscriber;
import dev.hasse.service.internal.callback.SubscriberTable;
import dev.hasse.service.internal.callback.Subscriptions;
import dev.hasse.service.internal.support.Name;
import dev.hasse.time.Event;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One subscriber of a replicated object. */
final class Watcher extends NamedSubscriber<Watcher> {
    private final SubscriberTable<Watcher> table;
    private final Function<byte[], Runnable> prepare;

    /** @param prepare reads and decodes what a key now holds, and returns the call of the subscriber */
    Watcher(Subscriptions all, SubscriberTable<Watcher> table, Name name, Function<byte[], Runnable> prepare) {
        super(all, name);
        this.table = table;
        this.prepare = prepare;
    }

    @Override
    protected void detach() {
        table.remove(this);
    }

    void onChange(byte[] key, @Nullable Event event) {
        if (!beginCall()) {
            return;
        }
        Runnable call;
        try {
            call = prepare.apply(key);
        } catch (ReplicaException undecodable) {
            onUndecodable(name, event, undecodable.getCause() == null ? undecodable : undecodable.getCause());
            return;
        }
        try {
            call.run();
        } catch (Throwable thrown) {
            onThrown(name, event, thrown);
        }
    }
}
