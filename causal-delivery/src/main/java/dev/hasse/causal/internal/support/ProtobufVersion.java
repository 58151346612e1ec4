package dev.hasse.causal.internal.support;

import dev.hasse.HasseException;
import java.security.CodeSource;
import org.jspecify.annotations.Nullable;

/** Refuses a protobuf-java on which the generated code would fail, perhaps only much later and on another thread. */
public final class ProtobufVersion {
    private ProtobufVersion() {}

    /** Throws a {@link HasseException} that names the jar, unless the runtime is one that works. */
    public static void check() {
        // The first class came with 3.25. The second was removed in 4.26.0, and put back in 4.27.4.
        if (find("MapFieldReflectionAccessor") == null || find("GeneratedMessageV3") == null) {
            throw new HasseException("Hasse needs protobuf-java 3.25.x, or 4.27.4 or later, but found " + jar()
                    + ". Set the version of com.google.protobuf:protobuf-java in your dependency management");
        }
    }

    private static String jar() {
        Class<?> inEveryVersion = find("ByteString");
        if (inEveryVersion == null) {
            return "none";
        }
        CodeSource source = inEveryVersion.getProtectionDomain().getCodeSource();
        return source == null ? "another" : String.valueOf(source.getLocation());
    }

    private static @Nullable Class<?> find(String name) {
        try {
            return Class.forName("com.google.protobuf." + name, false, ProtobufVersion.class.getClassLoader());
        } catch (ClassNotFoundException e) {
            return null;
        }
    }
}
