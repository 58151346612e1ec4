package dev.hasse.trace.internal.read;

/** Says what is wrong with one entry. Reading goes on with the next. */
final class BadEntry extends Exception {
    private static final long serialVersionUID = 1;
    private final String reason;

    BadEntry(String reason) {
        super(reason, null, false, false);
        this.reason = reason;
    }

    String reason() {
        return reason;
    }
}
