/** A transport over a NATS cluster. */
@SuppressWarnings("requires-transitive-automatic") // The builder takes jnats' types, and jnats declares its name.
module dev.hasse.nats {
    requires transitive dev.hasse;
    requires transitive io.nats.jnats;
    requires org.slf4j;
    requires static org.jspecify;

    exports dev.hasse.nats;
}
