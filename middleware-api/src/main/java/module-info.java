/** What applications program against: groups, events, vector time and the transport SPI. */
@SuppressWarnings("module") // The modules that it exports to are built later.
module dev.hasse {
    requires static org.jspecify;

    exports dev.hasse;
    exports dev.hasse.spi;
    exports dev.hasse.time;
    exports dev.hasse.time.internal to
            dev.hasse.causal,
            dev.hasse.trace,
            dev.hasse.tracking;
}
