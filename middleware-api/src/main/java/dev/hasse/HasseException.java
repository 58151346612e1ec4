package dev.hasse;

import org.jspecify.annotations.Nullable;

/** The root of Hasse's exceptions, all of them unchecked. The message names the cause and, if there is one, the remedy. */
public class HasseException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** Creates an exception with no cause. */
    public HasseException(String message) {
        super(message);
    }

    /** Creates an exception with a cause. */
    public HasseException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
