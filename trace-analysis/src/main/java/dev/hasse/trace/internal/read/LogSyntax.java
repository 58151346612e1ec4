package dev.hasse.trace.internal.read;

import dev.hasse.trace.internal.Printable;
import dev.hasse.trace.internal.regex.JsRegex;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How one log is laid out: what an entry looks like, and what lies between executions. */
public final class LogSyntax {
    public static final String CLOCK_FIRST = "(?<host>\\S*) (?<clock>{.*})\\n(?<event>.*)";
    public static final String USUAL_DELIMITER = "=== (?<trace>.*) ===";

    private static final String TEXT_FIRST = "(?<event>.*)\\n(?<host>\\S*) (?<clock>{.*})";
    private static final JsRegex USUAL_DELIMITER_LINE = JsRegex.forLog(USUAL_DELIMITER, true);

    private final @Nullable JsRegex custom;
    private final boolean clockFirst;
    private final String description;
    private final @Nullable JsRegex delimiter;

    private LogSyntax(@Nullable String regex, boolean fromHeader, @Nullable JsRegex delimiter, Lines lines)
            throws IOException {
        this.delimiter = delimiter;
        if (regex == null) {
            custom = null;
            clockFirst = TwoLineParser.looksClockFirst(withoutDelimiters(lines.sample()), lines.sampleIsAll());
            description = "either usual layout, " + CLOCK_FIRST + " or " + TEXT_FIRST + "; give its own with --regex";
        } else {
            clockFirst = plain(regex).equals(CLOCK_FIRST);
            // ShiViz anchors a header's expression. One that only works unanchored was evidently not meant that way.
            custom = isUsual(regex)
                    ? null
                    : compileEntry(regex, fromHeader && firstMatch(compileEntry(regex, true), lines.sample()) >= 0);
            description = "the regex " + Printable.shorten(regex, 1000);
        }
    }

    /** Prefers what the user gave, then the log's own header, then another log's if that fits, then recognition. */
    static LogSyntax choose(
            @Nullable String regex,
            @Nullable JsRegex delimiter,
            @Nullable Header own,
            @Nullable Header shared,
            Lines lines)
            throws IOException {
        Header header = own;
        if (own == null && shared != null && (regex != null || fits(shared, lines))) header = shared;
        JsRegex between = delimiter == null && header != null ? header.delimiter() : delimiter;
        if (between == null) {
            String first = lines.sample().stream()
                    .filter(line -> !line.isEmpty())
                    .findFirst()
                    .orElse("");
            if (USUAL_DELIMITER_LINE.search().reset(first).find()) between = USUAL_DELIMITER_LINE;
        }
        if (regex != null || header == null) return new LogSyntax(regex, false, between, lines);
        return new LogSyntax(Objects.requireNonNullElse(header.regex(), TEXT_FIRST), true, between, lines);
    }

    /** The usual layouts are recognised anyway, and each matches a log of the other with the texts shifted by one. */
    private static boolean fits(Header header, Lines lines) throws IOException {
        String regex = header.regex();
        if (regex == null || isUsual(regex)) return header.delimiter() != null;
        return firstMatch(compileEntry(regex, false), lines.sample()) >= 0;
    }

    /** Compiles the expression of an entry, or says in an IllegalArgumentException what is wrong with it. */
    public static JsRegex compileEntry(String regex, boolean anchored) {
        JsRegex compiled = JsRegex.forLog(regex, anchored);
        for (String group : RegexParser.REQUIRED_GROUPS) {
            if (!compiled.groupNames().contains(group)) {
                throw new IllegalArgumentException("the regex " + Printable.excerpt(regex) + " has no group (?<" + group
                        + ">...). It needs host, clock and event.");
            }
        }
        return compiled;
    }

    static boolean isEntryRegex(String line) {
        return line.contains("(?<host>") || line.contains("(?<clock>");
    }

    static boolean startsWithEntry(String regex, List<String> lines) {
        if (isUsual(regex)) {
            int clockLine = plain(regex).equals(CLOCK_FIRST) ? 0 : 1;
            return clockLine < lines.size() && TwoLineParser.isClockLine(lines.get(clockLine));
        }
        int start = firstMatch(compileEntry(regex, false), lines.subList(0, Math.min(lines.size(), 50)));
        return start >= 0 && start < lines.get(0).length();
    }

    private static int firstMatch(JsRegex regex, List<String> lines) {
        JsRegex.Search search = regex.search().reset(String.join("\n", lines) + "\n");
        return search.find() ? search.start() : -1;
    }

    private static boolean isUsual(String regex) {
        return plain(regex).equals(CLOCK_FIRST) || plain(regex).equals(TEXT_FIRST);
    }

    private static String plain(String regex) {
        return regex.replace("\\{", "{").replace("\\}", "}");
    }

    private List<String> withoutDelimiters(List<String> lines) {
        if (delimiter == null) return lines;
        JsRegex.Search search = delimiter.search();
        return lines.stream().filter(line -> !search.reset(line).find()).toList();
    }

    void parse(Lines lines, Sink sink) throws IOException {
        LogParser parser = custom == null ? new TwoLineParser(clockFirst, sink) : new RegexParser(custom, sink);
        JsRegex.Search between = delimiter == null ? null : delimiter.search();
        for (String line = lines.next(); line != null; line = lines.next()) {
            if (between != null && between.reset(line).find()) {
                parser.finish();
                sink.beginExecution(
                        Objects.requireNonNullElse(between.group("trace"), "").strip());
            } else {
                parser.accept(line, lines.location());
            }
        }
        parser.finish();
    }

    @Override
    public String toString() {
        return description;
    }
}
