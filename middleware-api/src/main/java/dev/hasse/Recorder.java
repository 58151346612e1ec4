package dev.hasse;

import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;

/**
 * Is told of every event that a member orders, in causal order, so that the run can be analysed later.
 *
 * <p>Calls come one at a time, where the listener's do: on the transport's loop only if the delivery executor runs tasks
 * there. The member flushes the recorder whenever it has nothing more to tell, and closes it, possibly on another
 * thread, when it closes. A slow recorder holds delivery back. If a call throws an exception, the member logs that once,
 * closes the recorder and goes on without it.
 */
public interface Recorder extends Flushable, Closeable {
    /** Begins the record of one incarnation, or of one restart: events that {@code cut} covers will not be told. */
    void onStart(MemberId self, VectorTime cut) throws IOException;

    /** Records a message, whether or not it is addressed to this member. */
    void onMessage(Message message) throws IOException;

    /** Records the event that admitted a member. */
    void onAdmission(Event event, MemberId admitted) throws IOException;

    /** Records an event that removed a member: its own if it left, another member's if it was evicted. */
    void onRemoval(Event event, MemberId removed) throws IOException;
}
