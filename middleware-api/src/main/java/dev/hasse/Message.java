package dev.hasse;

import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;

/**
 * A delivered message: immutable and thread-safe. It shares memory with the messages that travelled beside it, so to
 * keep many for long, keep their {@link #event} and {@link #payload} instead.
 *
 * <p>Applications do not implement this interface; later releases may add methods to it.
 */
public interface Message {
    /** Returns the send event, with its vector time and immediate predecessors. */
    Event event();

    /** Returns the member that sent it. */
    MemberId sender();

    /** Returns the payload decoded as UTF-8. */
    String text();

    /** Returns a copy of the payload. */
    byte[] payload();

    /** Returns a read-only view of the payload, without copying it. */
    ByteBuffer payloadBuffer();

    /** Returns the destinations, the sender among them, or an empty result if it went to the whole group. */
    Optional<Set<MemberId>> destinations();

    /**
     * Tells whether a durable member's listener was handed this message before, in a run that has since ended. Apply it
     * to the state, but do not answer it again. The last messages before a crash may come again with this false.
     */
    boolean replayed();
}
