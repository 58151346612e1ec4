package dev.hasse.time;

/** How one timestamp stands to another in causal order. */
public enum Order {
    /** It is in the other's past. */
    BEFORE,
    /** The other is in its past. */
    AFTER,
    /** They are the same. */
    EQUAL,
    /** Each holds something that the other lacks. */
    CONCURRENT
}
