/** A seeded simulator, and an independent checker of the guarantees. */
module dev.hasse.sim {
    requires transitive dev.hasse.causal;
    requires dev.hasse.tracking;
    requires org.slf4j;
    requires static org.jspecify;

    exports dev.hasse.sim;
}
