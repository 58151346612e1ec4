package dev.hasse.sim.internal.random;

/** Which runs a seed is drawn from. */
public enum Mix {
    /** Everything. */
    ALL,
    /** No member has a data directory. */
    PLAIN,
    /** Half or all of the members have one. */
    DURABLE,
    /** Plain members that join, talk and leave under loss, repeats and reordering, but no other fault. */
    CALM
}
