package dev.hasse;

import dev.hasse.time.MemberId;
import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;

/** A send found no room in the window or in the sender's share of retention. Nothing was sent. */
public final class BackpressureException extends HasseException {
    private static final long serialVersionUID = 1;

    private final transient Set<MemberId> heldBy;

    /** Creates the exception. */
    public BackpressureException(String message, Set<MemberId> heldBy) {
        super(message);
        this.heldBy = Collections.unmodifiableSet(new TreeSet<>(heldBy));
    }

    /** Returns the members that hold the sender up. After Java serialisation only the message names them. */
    public Set<MemberId> heldBy() {
        return heldBy == null ? Set.of() : heldBy;
    }
}
