package dev.hasse;

/** A member could not join its group. The message names each seed and its answer. */
public final class JoinException extends HasseException {
    private static final long serialVersionUID = 1;

    /** Creates the exception. */
    public JoinException(String message) {
        super(message);
    }

    /** Creates the exception, with what made the member fail while it was joining. */
    public JoinException(String message, Throwable cause) {
        super(message, cause);
    }
}
