package dev.hasse.service.internal.write;

import dev.hasse.service.internal.format.Envelope;
import dev.hasse.service.internal.format.Operation;
import dev.hasse.time.Event;
import org.jspecify.annotations.Nullable;

/** What sending needs of the replicated objects. It is called between deliveries, for messages that write to one. */
public interface OwnWrites {
    /** Throws if a write from outside a callback would claim to follow messages that have yet to be applied. */
    void requireCaughtUp();

    /** Makes a message's writes visible here, before it is delivered. */
    void onSent(Event event, Envelope envelope);

    /** Returns an operation that, sent late, could undo what its writer never saw. */
    @Nullable
    Operation findUnsafe(Envelope late);
}
