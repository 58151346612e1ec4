package dev.hasse.time;

/** An event's place in its member's stream, counted from 1. */
public record EventId(MemberId member, long sequence) implements Comparable<EventId> {
    @Override
    public int compareTo(EventId other) {
        int byMember = member.compareTo(other.member);
        return byMember != 0 ? byMember : Long.compare(sequence, other.sequence);
    }
}
