package dev.hasse.time;

/** One run of a member: its name, and a number that is higher at each new start. */
public record MemberId(String name, long incarnation) implements Comparable<MemberId> {
    @Override
    public int compareTo(MemberId other) {
        int byName = name.compareTo(other.name);
        return byName != 0 ? byName : Long.compare(incarnation, other.incarnation);
    }
}
