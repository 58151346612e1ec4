package dev.hasse.trace.internal.read;

import dev.hasse.trace.internal.graph.Location;
import dev.hasse.trace.internal.order.Problems;
import dev.hasse.trace.internal.regex.JsRegex;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first lines of a log made for ShiViz.
 *
 * @param regex null where the first line is blank, which means ShiViz's default
 */
record Header(@Nullable String regex, @Nullable JsRegex delimiter) {
    /** Consumes the header, if there is one. Unlike ShiViz, it leaves a second line that is already an entry. */
    static @Nullable Header take(Lines lines) throws IOException {
        List<String> sample = lines.sample();
        int first = 0;
        while (first < sample.size() && sample.get(first).isEmpty()) first++;
        if (first == sample.size()) return null;
        String line = sample.get(first).strip();
        if (!LogSyntax.isEntryRegex(line) && !namesExecutions(line)) return null;
        for (int i = 0; i <= first; i++) lines.next();
        Location location = lines.location();
        try {
            if (!LogSyntax.isEntryRegex(line)) return new Header(null, JsRegex.forLog(line, true));
            LogSyntax.compileEntry(line, true);
            List<String> rest = sample.subList(first + 1, sample.size());
            if (rest.isEmpty() || !isDelimiter(line, rest)) return new Header(line, null);
            lines.next();
            location = lines.location();
            return new Header(line, JsRegex.forLog(rest.get(0).strip(), true));
        } catch (IllegalArgumentException e) {
            throw new Problems.Fatal(location, "in the header, " + e.getMessage());
        }
    }

    private static boolean namesExecutions(String line) {
        return line.contains("(?<trace>");
    }

    /** Any expression that is not part of an entry. */
    private static boolean isDelimiter(String regex, List<String> rest) {
        String line = rest.get(0).strip();
        if (line.isEmpty()) return false;
        if (namesExecutions(line)) return true;
        if (LogSyntax.startsWithEntry(regex, rest)) return false;
        try {
            JsRegex.forLog(line, true);
            return true;
        } catch (IllegalArgumentException notAnExpression) {
            return false;
        }
    }
}
