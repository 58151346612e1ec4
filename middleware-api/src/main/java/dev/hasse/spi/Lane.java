package dev.hasse.spi;

/** The two queues towards an address, each with a bound of its own. */
public enum Lane {
    /** Small frames that overtake queued data, so that a backlog delays no heartbeat. */
    CONTROL,
    /** Messages and snapshots. */
    DATA
}
