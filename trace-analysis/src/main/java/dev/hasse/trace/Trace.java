package dev.hasse.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.trace.internal.Printable;
import dev.hasse.trace.internal.export.DotExport;
import dev.hasse.trace.internal.export.HtmlExport;
import dev.hasse.trace.internal.export.JsonLinesExport;
import dev.hasse.trace.internal.export.Run;
import dev.hasse.trace.internal.export.ShiVizExport;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What a {@link TraceReader} found: one or more executions. Immutable and thread-safe. */
public final class Trace {
    /** What a trace can be written as. Later releases may add formats. */
    public enum Format {
        /** A log with both header lines, which ShiViz can load. Each host is renumbered from 1; fields are left out. */
        SHIVIZ,
        /** Hasse's own format, without loss. */
        JSON_LINES,
        /** The Hasse diagram of the events, for Graphviz. */
        DOT,
        /** The lattice of consistent cuts, for Graphviz: at most 2,000 cuts. */
        LATTICE_DOT,
        /** An interactive space-time diagram, in a page that needs no other file: at most 200,000 events. */
        HTML
    }

    private final List<Execution> executions;
    private final List<TraceProblem> warnings;

    Trace(List<Execution> executions, List<TraceProblem> warnings) {
        this.executions = List.copyOf(executions);
        this.warnings = warnings;
    }

    /** Reads and merges files with the default settings of {@link TraceReader#read}, and fails as it does. */
    public static Trace read(Path... files) throws IOException {
        return read(List.of(files));
    }

    /** Reads and merges files with the default settings of {@link TraceReader#read}, and fails as it does. */
    public static Trace read(List<Path> files) throws IOException {
        TraceReader reader = new TraceReader();
        files.forEach(reader::add);
        return reader.read();
    }

    /** Returns the executions, at least one, in the order of their first entries. */
    public List<Execution> executions() {
        return executions;
    }

    /** Returns what was skipped or repaired, in the order of the inputs: the first hundred, then a count of the rest. */
    public List<TraceProblem> warnings() {
        return warnings;
    }

    /**
     * Returns a trace of one of the executions, counted from 0.
     *
     * @throws IllegalArgumentException if there is no such execution
     */
    public Trace only(int execution) {
        if (execution < 0 || execution >= executions.size()) {
            throw new IllegalArgumentException("there is no execution " + execution + ": the trace has "
                    + Printable.count(executions.size(), "execution") + ", counted from 0");
        }
        return new Trace(List.of(executions.get(execution)), warnings);
    }

    /** Writes the picture to a file, as {@link #write(Format, Path)} does. */
    public void writeHtml(Path file) throws IOException {
        write(Format.HTML, file);
    }

    /**
     * Writes the trace to a file, replacing it and creating missing directories. Blocks.
     *
     * @throws IllegalArgumentException if the trace is too large for the format; the file is then untouched
     */
    public void write(Format format, Path file) throws IOException {
        requireFits(format);
        Path directory = file.toAbsolutePath().getParent();
        if (directory != null && !Files.isDirectory(directory)) Files.createDirectories(directory);
        try (OutputStream out = Files.newOutputStream(file)) {
            write(format, out);
        }
    }

    /**
     * Writes the trace in UTF-8, and flushes the stream without closing it. Blocks.
     *
     * @throws IllegalArgumentException if the trace is too large for the format; nothing is then written
     */
    public void write(Format format, OutputStream out) throws IOException {
        write(format, new OutputStreamWriter(out, UTF_8));
    }

    /** Writes the trace as {@link #write(Format, OutputStream)} does. The writer must encode UTF-8. */
    public void write(Format format, Writer writer) throws IOException {
        requireFits(format);
        Writer out = new BufferedWriter(writer, 1 << 16);
        switch (format) {
            case SHIVIZ -> ShiVizExport.write(runs(), out);
            case JSON_LINES -> JsonLinesExport.write(executions, out);
            case DOT -> DotExport.writeEvents(runs(), out);
            case LATTICE_DOT -> DotExport.writeLattice(runs(), out);
            case HTML -> HtmlExport.write(runs(), out);
        }
        out.flush();
    }

    private void requireFits(Format format) {
        if (format == Format.HTML) HtmlExport.requireFits(runs());
        if (format == Format.LATTICE_DOT) DotExport.requireSmallLattices(runs());
    }

    private List<Run> runs() {
        return executions.stream()
                .map(execution -> new Run(execution.name(), execution.graph))
                .toList();
    }
}
