package dev.hasse.sim.internal.world;

import dev.hasse.HasseException;
import java.security.CodeSource;
import org.slf4j.Logger;

/** Refuses SLF4J 1.7, on which the members run but {@link NodeLogger} does not load. */
final class Slf4jVersion {
    private Slf4jVersion() {}

    static void check() {
        try {
            Class.forName("org.slf4j.helpers.LegacyAbstractLogger", false, Logger.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            CodeSource source = Logger.class.getProtectionDomain().getCodeSource();
            throw new HasseException(
                    "the simulator needs slf4j-api 2.0 or later, but found "
                            + (source == null ? "an older one" : source.getLocation()),
                    e);
        }
    }
}
