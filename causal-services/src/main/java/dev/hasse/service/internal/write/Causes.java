package dev.hasse.service.internal.write;

import dev.hasse.Message;
import dev.hasse.NotMemberException;
import dev.hasse.service.internal.format.Answer;
import dev.hasse.time.Event;
import org.jspecify.annotations.Nullable;

/**
 * Knows which delivery the running subscriber answers. A durable member numbers its answers, and any member holds
 * back those that it cannot send yet.
 */
public final class Causes {
    static final class Cause {
        final Thread thread = Thread.currentThread();
        final @Nullable Event event;
        final boolean replayed;
        private final @Nullable Answer position;
        private boolean numbered = true;
        private int answers;

        @Nullable
        NotMemberException refusal;

        private Cause(@Nullable Event event, @Nullable Answer position, boolean replayed) {
            this.event = event;
            this.position = position;
            this.replayed = replayed;
        }

        @Nullable
        Answer nextAnswer() {
            return position == null || !numbered ? null : position.withIndex(++answers);
        }
    }

    private final boolean durable;

    /** Only the thread that has set this can find itself in it, so it needs no ordering. */
    private @Nullable Cause current;

    public Causes(boolean durable) {
        this.durable = durable;
    }

    public boolean areNumbered() {
        return durable;
    }

    /** Begins a delivery in causal order, given its number in this incarnation. */
    public void begin(Message message, long position) {
        begin(message.event(), durable ? new Answer(false, 0, position, 0, 0) : null, message.replayed());
    }

    /** Begins a delivery. Its position is null if a restart would not bring it again. */
    public void begin(@Nullable Event event, @Nullable Answer position, boolean replayed) {
        current = new Cause(event, position, replayed);
    }

    /** Throws if the member closed before an answer was sent, so that a restart delivers the message again. */
    public void end() {
        Cause ended = current;
        if (ended != null) {
            current = null;
            if (durable && ended.refusal != null) {
                throw ended.refusal;
            }
        }
    }

    /**
     * Says who is called next. A subscriber that came after the join is not there when a restart delivers the message
     * again, so it must not take numbers from those that are.
     */
    public void beforeSubscriber(boolean declaredBeforeJoin) {
        if (current != null) {
            current.numbered = declaredBeforeJoin;
        }
    }

    /** Tells whether the running subscriber could not answer because the member is closing. */
    public boolean isRefused() {
        return durable && current != null && current.refusal != null;
    }

    @Nullable
    Cause ofCaller() {
        Cause cause = current;
        return cause != null && cause.thread.equals(Thread.currentThread()) ? cause : null;
    }
}
