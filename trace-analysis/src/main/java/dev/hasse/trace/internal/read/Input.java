package dev.hasse.trace.internal.read;

import dev.hasse.trace.internal.Printable;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A file or a stream.
 *
 * @param repeatable whether it can be opened more than once
 */
public record Input(String name, boolean repeatable, Opener opener) {
    /** Opens the bytes. */
    @FunctionalInterface
    public interface Opener {
        InputStream open() throws IOException;
    }

    public static Input of(Path file) {
        return new Input(file.toString(), Files.isRegularFile(file), () -> {
            String name = Printable.of(file.toString());
            if (Files.isDirectory(file)) throw new IOException(name + " is a directory. Name the files in it.");
            if (Files.notExists(file)) throw new IOException(name + ": no such file");
            if (!Files.isReadable(file)) throw new IOException(name + ": permission denied");
            // A channel's stream asks for its position, which a pipe does not have.
            return Files.isRegularFile(file) ? Files.newInputStream(file) : new FileInputStream(file.toFile());
        });
    }

    public static Input of(String name, InputStream in) {
        return new Input(name, false, () -> new FilterInputStream(in) {
            @Override
            public void close() {
                // The stream is the caller's.
            }
        });
    }
}
