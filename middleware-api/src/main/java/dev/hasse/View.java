package dev.hasse;

import dev.hasse.time.MemberId;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The members of a group as one of them knows it: immutable and thread-safe. Views may differ between members for a
 * while, so they are no basis for electing a leader.
 *
 * <p>Applications do not implement this interface; later releases may add methods to it.
 */
public interface View {
    /** Returns the members, sorted by id. */
    List<MemberId> members();

    /** Returns the newest incarnation of that name in this view, if there is one. */
    Optional<MemberId> member(String name);

    /** Returns the members from which no report has arrived, by any route, for {@code suspectAfter}. */
    Set<MemberId> unreachable();
}
