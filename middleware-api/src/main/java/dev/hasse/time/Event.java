package dev.hasse.time;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Comparator;
import java.util.Set;

/**
 * Something that happened at a member, with its place in causal order.
 *
 * <p>Events are immutable and thread-safe. Whatever class implements them, they are equal when their ids are, and hash
 * as their ids do. Only events of one group, or of one set of trackers, can be compared.
 */
public interface Event {
    /**
     * Returns an event with these parts. This also makes a compact copy of a delivered event, which keeps none of the
     * group's buffers alive.
     *
     * @param predecessors the immediate ones; that none is left out cannot be checked
     * @throws IllegalArgumentException if the parts contradict each other
     */
    static Event of(EventId id, VectorTime time, Set<EventId> predecessors) {
        return PlainEvent.checked(id, time, predecessors);
    }

    /**
     * Reads what {@link #writeTo} wrote, and not a byte more.
     *
     * @throws IOException if the bytes are truncated, damaged, or of an unknown version
     */
    static Event readFrom(DataInput in) throws IOException {
        return Envelope.EVENT.read(in, StampReader::event);
    }

    /**
     * Returns a total order that extends causal order and is the same at every member: by the size of an event's past,
     * then by id. It does not hold delivery back, so an event that arrives later may sort earlier.
     */
    static Comparator<Event> totalOrder() {
        return PlainEvent.TOTAL_ORDER;
    }

    EventId id();

    /** Returns how many events of each member precede or equal this one. */
    VectorTime time();

    /** Returns the events that precede this one with nothing in between: at most one per member, unmodifiable. */
    Set<EventId> predecessors();

    /** Tells whether the named event happened strictly before this one. It takes one comparison. */
    default boolean follows(EventId earlier) {
        return time().covers(earlier) && !id().equals(earlier);
    }

    /** Tells whether this event happened strictly before the other. It takes one comparison. */
    default boolean happenedBefore(Event other) {
        return other.follows(id());
    }

    /** Tells whether these are two events of which neither happened before the other. */
    default boolean concurrentWith(Event other) {
        return !id().equals(other.id()) && !happenedBefore(other) && !other.happenedBefore(this);
    }

    /** Writes this event in a versioned format with a checksum. */
    default void writeTo(DataOutput out) throws IOException {
        Envelope.EVENT.write(out, writer -> writer.event(this));
    }
}
