package dev.hasse.cli.internal.trace;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.hasse.time.Relation;
import dev.hasse.trace.EventSet;
import dev.hasse.trace.internal.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** The strongest relations of every pair of groups. Each group keeps its cuts, so a pair costs only comparisons. */
record GroupReport(Map<String, EventSet> groups) implements JsonOutput.Value {
    void print(PrintWriter out) {
        List<EventSet> sets = List.copyOf(groups.values());
        List<String> names = padded(groups.keySet());
        for (int i = 0; i < sets.size(); i++) {
            out.println(names.get(i) + "  " + Printable.count(sets.get(i).size(), "event") + " on "
                    + Printable.count(sets.get(i).hosts().size(), "host"));
        }
        if (sets.size() > 1) out.println();
        for (int i = 0; i < sets.size() && !out.checkError(); i++) {
            // One write per group: the writer flushes at each line.
            StringBuilder rows = new StringBuilder();
            for (int j = i + 1; j < sets.size(); j++) {
                Set<Relation> forward = sets.get(i).strongestRelationsTo(sets.get(j));
                Set<Relation> backward = sets.get(j).strongestRelationsTo(sets.get(i));
                if (!forward.isEmpty()) rows.append(row(names.get(i), " -> ", names.get(j), join(forward)));
                if (!backward.isEmpty()) rows.append(row(names.get(j), " -> ", names.get(i), join(backward)));
                if (forward.isEmpty() && backward.isEmpty())
                    rows.append(row(names.get(i), " || ", names.get(j), "concurrent"));
            }
            out.print(rows);
        }
    }

    private static List<String> padded(Set<String> keys) {
        List<String> names = keys.stream()
                .map(key -> key.isEmpty() ? "\"\"" : Printable.excerpt(key))
                .toList();
        int width = names.stream().mapToInt(String::length).max().orElse(0);
        return names.stream()
                .map(name -> name + " ".repeat(width - name.length()))
                .toList();
    }

    private static String row(String from, String sign, String to, String verdict) {
        return from + sign + to + "  " + verdict + System.lineSeparator();
    }

    private static String join(Set<Relation> relations) {
        return relations.stream().map(Relation::name).collect(Collectors.joining(", "));
    }

    @Override
    public void writeTo(JsonGenerator json) throws IOException {
        json.writeStartObject();
        json.writeArrayFieldStart("groups");
        for (Map.Entry<String, EventSet> group : groups.entrySet()) {
            json.writeStartObject();
            json.writeStringField("name", group.getKey());
            json.writeNumberField("events", group.getValue().size());
            json.writeBooleanField("convex", group.getValue().isConvex());
            json.writeEndObject();
        }
        json.writeEndArray();
        json.writeArrayFieldStart("pairs");
        for (Map.Entry<String, EventSet> x : groups.entrySet()) {
            for (Map.Entry<String, EventSet> y : groups.entrySet()) {
                if (x.getKey().equals(y.getKey())) continue;
                json.writeStartObject();
                json.writeStringField("x", x.getKey());
                json.writeStringField("y", y.getKey());
                PairReport.writeRelations(json, x.getValue(), y.getValue());
                json.writeEndObject();
            }
        }
        json.writeEndArray();
        json.writeEndObject();
    }
}
