package dev.hasse;

/** A token or event id names an event of a removed member that the group never got, so waiting for it is useless. */
public final class EventLostException extends HasseException {
    private static final long serialVersionUID = 1;

    /** Creates the exception. */
    public EventLostException(String message) {
        super(message);
    }
}
