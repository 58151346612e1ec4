package dev.hasse;

import org.jspecify.annotations.Nullable;

/** A call needs membership, but the member has not joined yet, is resetting, has closed or has failed. */
public final class NotMemberException extends HasseException {
    private static final long serialVersionUID = 1;

    /** Creates the exception, with the cause of the member's failure if it failed. */
    public NotMemberException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
