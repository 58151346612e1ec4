package dev.hasse.trace.internal.read;

import dev.hasse.trace.internal.graph.Location;

/** Finds the entries in the lines of a log. */
interface LogParser {
    void accept(String line, Location location);

    /** Ends an execution. Lines of the next one may follow. */
    void finish();
}
