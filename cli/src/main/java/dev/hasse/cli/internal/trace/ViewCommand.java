package dev.hasse.cli.internal.trace;

import dev.hasse.trace.Trace;
import dev.hasse.trace.internal.Printable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "view",
        description = "Write an interactive space-time diagram, as one HTML file that needs no network.")
final class ViewCommand extends ReadingCommand {
    @Option(
            names = {"-o", "--output"},
            order = 1,
            paramLabel = "FILE",
            description = "Where to write; '-' is standard output. Default: the first FILE's name plus .html, here.")
    private @Nullable Path output;

    @Override
    void validate() throws IOException {
        requireNotAnInput(target());
    }

    @Override
    void run(Trace trace) throws IOException {
        if (target().equals(STANDARD_STREAM)) {
            trace.write(Trace.Format.HTML, out());
            return;
        }
        Path file = target().toAbsolutePath();
        trace.writeHtml(file);
        if (json) {
            JsonOutput.print(out(), generator -> {
                generator.writeStartObject();
                generator.writeStringField("file", file.toString());
                generator.writeEndObject();
            });
        } else {
            out().println("Wrote " + Printable.of(file.toString()));
        }
    }

    private Path target() {
        if (output != null) return output;
        Path first = files().get(0);
        return Path.of((Files.isRegularFile(first) ? first.getFileName() : "hasse-trace") + ".html");
    }
}
