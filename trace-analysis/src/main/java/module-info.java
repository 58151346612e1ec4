/** Recorded executions: import, queries and pictures. */
module dev.hasse.trace {
    requires transitive dev.hasse.tracking;
    requires com.fasterxml.jackson.core;
    requires static org.jspecify;

    exports dev.hasse.trace;
}
