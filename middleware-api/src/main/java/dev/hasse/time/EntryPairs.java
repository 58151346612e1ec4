package dev.hasse.time;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** Walks two vector times side by side, over the members that have a count above zero in either, in order. */
final class EntryPairs {
    private final Cursor leftCursor;
    private final Cursor rightCursor;
    private @Nullable MemberId member;
    long left;
    long right;

    EntryPairs(VectorTime leftTime, VectorTime rightTime, boolean withShared) {
        leftCursor = new Cursor(leftTime, withShared);
        rightCursor = new Cursor(rightTime, withShared);
    }

    boolean next() {
        if (leftCursor.member == null && rightCursor.member == null) {
            return false;
        }
        int order = compare(leftCursor.member, rightCursor.member);
        member = order <= 0 ? leftCursor.member : rightCursor.member;
        left = order <= 0 ? leftCursor.take() : 0;
        right = order >= 0 ? rightCursor.take() : 0;
        return true;
    }

    MemberId member() {
        return requireNonNull(member);
    }

    /** Compares with null, the end of a walk, sorting last. */
    @SuppressWarnings("ReferenceEquality") // Only a shortcut: a group's timestamps share their ids.
    private static int compare(@Nullable MemberId a, @Nullable MemberId b) {
        if (a == b) {
            return 0;
        }
        if (a == null || b == null) {
            return a == null ? 1 : -1;
        }
        return a.compareTo(b);
    }

    /** Interleaves one time's own entries with its shared ones. */
    private static final class Cursor {
        private final VectorTime own;
        private final @Nullable VectorTime shared;
        private int ownIndex;
        private int sharedIndex;
        private long count;
        private @Nullable MemberId member;

        Cursor(VectorTime time, boolean withShared) {
            own = time;
            shared = withShared ? time.shared : null;
            advance();
        }

        long take() {
            long taken = count;
            advance();
            return taken;
        }

        private void advance() {
            do {
                member = ownIndex < own.members.length ? own.members[ownIndex] : null;
                if (shared != null
                        && sharedIndex < shared.members.length
                        && compare(shared.members[sharedIndex], member) < 0) {
                    member = shared.members[sharedIndex];
                    count = shared.counts[sharedIndex++];
                } else if (member != null) {
                    count = own.counts[ownIndex++];
                }
            } while (member != null && count == 0);
        }
    }
}
