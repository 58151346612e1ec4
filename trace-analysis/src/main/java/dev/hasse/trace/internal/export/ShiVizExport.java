package dev.hasse.trace.internal.export;

import dev.hasse.trace.internal.Printable;
import dev.hasse.trace.internal.graph.EventGraph;
import dev.hasse.trace.internal.graph.Hosts;
import dev.hasse.trace.internal.read.LogSyntax;
import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Writes a log that ShiViz loads as an upload. Clocks hold positions, since ShiViz needs each host to count from 1. */
public final class ShiVizExport {
    /** What would end a host's name, or need escaping in the clock. */
    private static final Pattern NOT_IN_NAMES = Pattern.compile("[\\p{Z}\\p{Cc}\\p{Cf}\\p{Cs}\"\\\\]");

    private static final Pattern BLANK = Pattern.compile("[\\p{Z}\\uFEFF]*+");

    private ShiVizExport() {}

    public static void write(List<Run> runs, Writer out) throws IOException {
        boolean delimited = runs.size() > 1 || !runs.get(0).name().isEmpty();
        out.write(LogSyntax.CLOCK_FIRST + "\n" + (delimited ? LogSyntax.USUAL_DELIMITER : "") + "\n");
        Map<String, Integer> names = new HashMap<>();
        for (Run run : runs) {
            String name =
                    run.name().isBlank() ? "execution" : Printable.of(run.name().strip());
            if (delimited) out.write("=== " + unique(name, names) + " ===\n");
            write(run.graph(), delimited, out);
        }
    }

    private static void write(EventGraph graph, boolean delimited, Writer out) throws IOException {
        String[] names = hostNames(graph.hosts());
        StringBuilder entry = new StringBuilder();
        for (int event : graph.causalOrder()) {
            entry.setLength(0);
            entry.append(names[graph.hosts().hostOf(event)]).append(" {");
            int[] time = graph.time(event);
            for (int host = 0; host < time.length; host++) {
                if (time[host] > 0)
                    entry.append('"')
                            .append(names[host])
                            .append("\":")
                            .append(time[host])
                            .append(", ");
            }
            entry.setLength(entry.length() - 2);
            out.append(entry.append("}\n").append(text(graph, event, delimited)).append('\n'));
        }
    }

    private static String[] hostNames(Hosts hosts) {
        Map<String, Integer> taken = new HashMap<>();
        String[] names = new String[hosts.count()];
        for (int host = 0; host < names.length; host++) {
            names[host] = unique(
                    NOT_IN_NAMES
                            .matcher(Printable.shorten(hosts.name(host), 1000))
                            .replaceAll("_"),
                    taken);
        }
        return names;
    }

    private static String unique(String name, Map<String, Integer> uses) {
        String candidate = name;
        while (uses.putIfAbsent(candidate, 1) != null) candidate = name + "#" + uses.merge(name, 1, Integer::sum);
        return candidate;
    }

    private static String text(EventGraph graph, int event, boolean delimited) {
        String text = Printable.of(
                Printable.shorten(graph.details(event).text(), 1 << 16).stripTrailing());
        if (BLANK.matcher(text).matches()) return "(no text)";
        // Indented, it cannot be taken for the start of another execution.
        return delimited && (text.startsWith("=== ") || text.startsWith("\uFEFF")) ? " " + text : text;
    }
}
