package dev.hasse.time;

import static java.util.Objects.requireNonNull;

import dev.hasse.time.internal.Texts;

/**
 * An event's place in its member's stream. Ids sort by member, then by sequence, which says nothing about causal order
 * between members.
 *
 * @param member the member that made the event
 * @param sequence counted from 1
 */
public record EventId(MemberId member, long sequence) implements Comparable<EventId> {
    /** @throws IllegalArgumentException if the sequence is below 1 */
    public EventId {
        requireNonNull(member, "member");
        if (sequence < 1) {
            throw new IllegalArgumentException("a sequence number must be 1 or more, but is " + sequence);
        }
    }

    /**
     * Reads what {@link #toString()} wrote, whatever the member's name holds.
     *
     * @throws IllegalArgumentException if the text is not {@code name@incarnation:sequence}
     */
    public static EventId parse(String text) {
        int colon = text.lastIndexOf(':');
        int at = text.lastIndexOf('@', colon);
        long incarnation = at < 1 ? -1 : Texts.naturalOrMinusOne(text.substring(at + 1, colon));
        long sequence = Texts.naturalOrMinusOne(text.substring(colon + 1));
        if (incarnation < 0 || sequence < 1) {
            throw new IllegalArgumentException(
                    Texts.quote(text) + " is not an event id: expected name@incarnation:sequence, counted from 1");
        }
        return new EventId(new MemberId(text.substring(0, at), incarnation), sequence);
    }

    @Override
    public int compareTo(EventId other) {
        int byMember = member.compareTo(other.member);
        return byMember != 0 ? byMember : Long.compare(sequence, other.sequence);
    }

    /** Returns {@code name@incarnation:sequence}. */
    @Override
    public String toString() {
        return member + ":" + sequence;
    }
}
