package dev.hasse.bench.internal.load;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** A temporary directory that closing deletes. */
public record Scratch(Path path) implements Closeable {
    public static Scratch create() throws IOException {
        return new Scratch(Files.createTempDirectory(Path.of(System.getProperty("java.io.tmpdir")), "hasse-bench"));
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.walk(path)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) Files.delete(file);
        }
    }
}
