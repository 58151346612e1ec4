package dev.hasse.cli.internal.trace;

import dev.hasse.trace.Trace;
import java.io.IOException;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "export", description = "Write the merged trace for ShiViz, as JSON Lines, or for Graphviz.")
final class ExportCommand extends ReadingCommand {
    /** The formats, as they are typed. */
    enum Format {
        JSONL(Trace.Format.JSON_LINES),
        SHIVIZ(Trace.Format.SHIVIZ),
        DOT(Trace.Format.DOT),
        LATTICE(Trace.Format.LATTICE_DOT);

        private final Trace.Format written;

        Format(Trace.Format written) {
            this.written = written;
        }
    }

    @Option(
            names = "--format",
            order = 1,
            paramLabel = "F",
            description = "jsonl (the default), shiviz, dot (the events) or lattice (the consistent cuts, in DOT).")
    private Format format = Format.JSONL;

    @Option(
            names = {"-o", "--output"},
            order = 2,
            paramLabel = "FILE",
            description = "Where to write. Default: standard output.")
    private Path output = STANDARD_STREAM;

    @Override
    void validate() throws IOException {
        if (json && format != Format.JSONL) throw badUsage("--json means --format jsonl; give one of them");
        requireNotAnInput(output);
    }

    @Override
    void run(Trace trace) throws IOException {
        if (output.equals(STANDARD_STREAM)) trace.write(format.written, out());
        else trace.write(format.written, output);
    }
}
