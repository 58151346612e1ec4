package dev.hasse.soak.internal;

/** How many messages of one sender have been applied, and a digest of their nonces in order. */
record Tally(long count, long digest) {
    static final Tally NONE = new Tally(0, 0);

    Tally plus(long nonce) {
        return new Tally(count + 1, 31 * digest + nonce);
    }
}
