package dev.hasse.causal.internal.event;

import java.util.Arrays;

/** A feature that a member announces. Others use it with that member only once they have seen it announced. */
public enum Capability {
    /** It works with members whose maxMessageSize differs from its own. */
    MIXED_MESSAGE_SIZES(0),

    /** It answers polls, and requests for a prompt report. */
    POLLS(1),

    /** It follows the split-brain rules. */
    SPLIT_RULES(2),

    /** It reads tokens that name their group. */
    MANY_GROUPS(3),

    /** It answers marks, and takes fragments of any size. */
    MARKS(4);

    private final long mask;

    /** @param bit its place in an announcement, which must never change */
    Capability(int bit) {
        mask = 1L << bit;
    }

    public static long all() {
        return Arrays.stream(values()).mapToLong(capability -> capability.mask).reduce(0, (one, other) -> one | other);
    }

    boolean isIn(long capabilities) {
        return (capabilities & mask) != 0;
    }
}
