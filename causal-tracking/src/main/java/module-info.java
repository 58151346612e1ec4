/** Predecessor trackers for programs with their own channels, and the trace writer. */
@SuppressWarnings("module") // The module that it exports to is built later.
module dev.hasse.tracking {
    requires transitive dev.hasse;
    requires static org.jspecify;

    exports dev.hasse.tracking;
    exports dev.hasse.tracking.internal.trace to
            dev.hasse.trace;
}
