package dev.hasse.sim.internal.check;

/** The guarantee that a violation breaks. docs/guarantees.md defines P1 to P10. */
public enum Promise {
    INTEGRITY("P1 Integrity"),
    CAUSAL_ORDER("P2 Causal order"),
    AGREEMENT("P3 Agreement"),
    EXACT_TIME("P4 Exact time"),
    AVAILABILITY("P5 Availability"),
    NO_SILENT_LOSS("P6 No silent loss"),
    BOUNDED("P7 Bounded"),
    NO_ERASURE("P8 No erasure"),
    MAJORITY_WRITES("P9 Majority writes"),
    CURRENT_READS("P10 Current reads"),
    EFFICIENCY("Use of a narrow link"),
    STABILITY("Stability"),
    DURABILITY("Durability"),
    CONTRACT("The contract of Group"),
    APPLICATION("The application's own assertion"),
    SOUNDNESS("Hasse's own invariant");

    private final String title;

    Promise(String title) {
        this.title = title;
    }

    public String title() {
        return title;
    }
}
