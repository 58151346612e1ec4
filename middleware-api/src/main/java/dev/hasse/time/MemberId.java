package dev.hasse.time;

import static java.util.Objects.requireNonNull;

import dev.hasse.time.internal.Texts;

/**
 * One run of a member. Ids sort by name, then by incarnation.
 *
 * @param name any text of 1 to 1,024 characters; a group is stricter about the names of its own members
 * @param incarnation zero or more, and higher at each new start; a group derives it from the wall clock
 */
public record MemberId(String name, long incarnation) implements Comparable<MemberId> {
    private static final int MAX_NAME_CHARS = 1024;

    /** @throws IllegalArgumentException if a part is out of range */
    public MemberId {
        if (requireNonNull(name, "name").isEmpty() || name.length() > MAX_NAME_CHARS) {
            throw new IllegalArgumentException(
                    "a member's name must have 1 to " + MAX_NAME_CHARS + " characters, but has " + name.length());
        }
        if (incarnation < 0) {
            throw new IllegalArgumentException("an incarnation must be 0 or more, but is " + incarnation);
        }
    }

    /**
     * Reads what {@link #toString()} wrote, whatever the name holds.
     *
     * @throws IllegalArgumentException if the text is not {@code name@incarnation}
     */
    public static MemberId parse(String text) {
        int at = text.lastIndexOf('@');
        long incarnation = Texts.naturalOrMinusOne(text.substring(at + 1));
        if (at < 1 || incarnation < 0) {
            throw new IllegalArgumentException(Texts.quote(text) + " is not a member id: expected name@incarnation");
        }
        return new MemberId(text.substring(0, at), incarnation);
    }

    @Override
    public int compareTo(MemberId other) {
        int byName = name.compareTo(other.name);
        return byName != 0 ? byName : Long.compare(incarnation, other.incarnation);
    }

    /** Returns {@code name@incarnation}. */
    @Override
    public String toString() {
        return name + "@" + incarnation;
    }
}
