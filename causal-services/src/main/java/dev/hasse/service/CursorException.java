package dev.hasse.service;

import dev.hasse.HasseException;

/** A feed cannot go on from a cursor. Its reader must load the current state, and start again. */
public final class CursorException extends HasseException {
    private static final long serialVersionUID = 1;

    /** Why a cursor is refused. Later releases may add reasons, so give a switch a default. */
    public enum Reason {
        /** It is not a cursor, or has been cut short or changed. */
        DAMAGED,
        /** It is of another topic or another group. */
        FOREIGN,
        /** Messages that it does not cover are no longer kept. */
        TOO_OLD,
        /** It covers a message that the group never got, because its sender was removed first. */
        LOST
    }

    private final Reason reason;

    /** Creates the exception. */
    public CursorException(Reason reason, String message) {
        super(message);
        this.reason = reason;
    }

    /** Returns why the cursor is refused. */
    public Reason reason() {
        return reason;
    }
}
