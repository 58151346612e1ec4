package dev.hasse.trace.internal.export;

import dev.hasse.trace.internal.Printable;
import dev.hasse.trace.internal.graph.EventGraph;
import dev.hasse.trace.internal.graph.Hosts;
import dev.hasse.trace.internal.graph.Lattice;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes one Graphviz digraph per execution. */
public final class DotExport {
    private static final int MAX_CUTS = 2000;
    private static final int LABEL_CHARS = 48;

    private DotExport() {}

    public static void writeEvents(List<Run> runs, Writer out) throws IOException {
        for (Run run : runs) {
            EventGraph graph = run.graph();
            Hosts hosts = graph.hosts();
            out.write("digraph \"" + escape(run.name()) + "\" {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n");
            for (int event : graph.causalOrder()) {
                String text = Printable.shorten(graph.details(event).text(), LABEL_CHARS);
                out.write("  e" + event + " [group=h" + hosts.hostOf(event) + ", label=\"" + escape(hosts.nameOf(event))
                        + "\\n" + escape(text) + "\"];\n");
                for (int before : graph.predecessors(event)) {
                    String style = graph.partner(event) == before ? " [color=\"black:black\"]" : "";
                    out.write("  e" + before + " -> e" + event + style + ";\n");
                }
            }
            out.write("}\n");
        }
    }

    public static void requireSmallLattices(List<Run> runs) {
        for (Run run : runs) {
            if (cuts(run.graph()).skip(MAX_CUTS).findAny().isPresent()) {
                throw new IllegalArgumentException("the lattice has more than " + Printable.count(MAX_CUTS, "cut")
                        + ", too many to draw. Nothing was written. Export the events instead.");
            }
        }
    }

    public static void writeLattice(List<Run> runs, Writer out) throws IOException {
        for (Run run : runs) {
            Hosts hosts = run.graph().hosts();
            Lattice lattice = new Lattice(run.graph());
            String legend =
                    IntStream.range(0, hosts.count()).mapToObj(hosts::name).collect(Collectors.joining(", "));
            out.write("digraph \"" + escape(run.name()) + "\" {\n  rankdir=BT;\n  node [shape=plaintext];\n");
            out.write("  label=\"Events in each cut: " + escape(legend) + "\";\n");
            for (int[] cut : cuts(run.graph()).toList()) {
                for (int host = 0; host < cut.length; host++) {
                    int[] next = lattice.advance(cut, host);
                    if (next == null) continue;
                    out.write("  " + node(cut) + " -> " + node(next) + " [label=\""
                            + escape(hosts.nameOf(hosts.event(host, next[host]))) + "\"];\n");
                }
            }
            out.write("}\n");
        }
    }

    private static Stream<int[]> cuts(EventGraph graph) {
        return Stream.iterate(new int[graph.hosts().count()], Objects::nonNull, new Lattice(graph)::next);
    }

    private static String node(int[] cut) {
        return Arrays.stream(cut).mapToObj(Integer::toString).collect(Collectors.joining(",", "\"", "\""));
    }

    /** Graphviz gives a meaning to backslashes and to HTML entities, even inside quotes. */
    private static String escape(String text) {
        return Printable.of(text).replace("\\", "\\\\").replace("\"", "\\\"").replace("&", "&amp;");
    }
}
