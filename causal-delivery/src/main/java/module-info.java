/** The causal multicast protocol. */
@SuppressWarnings("module") // The simulator is built later.
module dev.hasse.causal {
    requires transitive dev.hasse;
    requires com.google.protobuf;
    requires java.management;
    requires org.slf4j;
    requires static org.jspecify;

    exports dev.hasse.causal;
    exports dev.hasse.causal.internal.platform to
            dev.hasse.sim;
    exports dev.hasse.causal.internal.storage.journal to
            dev.hasse.sim;
    exports dev.hasse.causal.internal.support to
            dev.hasse.sim;

    opens dev.hasse.causal.internal.wire.proto to
            com.google.protobuf;
}
