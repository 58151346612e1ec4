package dev.hasse.bench.internal;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Prints a table in aligned columns. */
final class TextReport {
    private TextReport() {}

    static void print(Table table, PrintWriter out) {
        List<List<String>> lines = new ArrayList<>();
        lines.add(table.columns());
        for (List<Object> row : table.rows()) {
            lines.add(row.stream().map(TextReport::format).toList());
        }
        int[] widths = new int[table.columns().size()];
        for (List<String> line : lines) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], line.get(i).length());
            }
        }
        out.println();
        out.println(table.title());
        for (List<String> line : lines) {
            StringBuilder text = new StringBuilder();
            for (int i = 0; i < widths.length; i++) {
                String padding = " ".repeat(widths[i] - line.get(i).length());
                boolean numeric = !table.rows().isEmpty() && table.rows().get(0).get(i) instanceof Number;
                text.append("  ").append(numeric ? padding + line.get(i) : line.get(i) + padding);
            }
            out.println(text.toString().stripTrailing());
        }
        out.flush();
    }

    private static String format(Object cell) {
        if (cell instanceof Double value) {
            if (!Double.isFinite(value)) return "-";
            double size = Math.abs(value);
            return String.format(Locale.ROOT, size >= 100 ? "%,.0f" : size >= 10 ? "%.1f" : "%.2f", value);
        }
        return cell instanceof Number value ? String.format(Locale.ROOT, "%,d", value.longValue()) : cell.toString();
    }
}
