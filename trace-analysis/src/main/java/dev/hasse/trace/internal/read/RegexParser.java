package dev.hasse.trace.internal.read;

import dev.hasse.trace.internal.graph.Details;
import dev.hasse.trace.internal.graph.Location;
import dev.hasse.trace.internal.order.Problems;
import dev.hasse.trace.internal.regex.JsRegex;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Searches a log with the user's expression, through a window of whole lines, so that the log need not fit in memory. */
final class RegexParser implements LogParser {
    static final List<String> REQUIRED_GROUPS = List.of("host", "clock", "event");

    private static final int MAX_ENTRY_CHARS = 1 << 20;
    private static final int WINDOW_CHARS = 3 * MAX_ENTRY_CHARS;

    private final JsRegex.Search search;
    private final List<String> fieldNames;
    private final Sink sink;
    private final StringBuilder window = new StringBuilder();
    private String text = "";

    /** Where the search resumes in the window, and the line which that is in. */
    private int position;

    private Location line = new Location("", 0, 0);

    RegexParser(JsRegex regex, Sink sink) {
        this.search = regex.search();
        this.fieldNames = regex.groupNames().stream()
                .filter(name -> !REQUIRED_GROUPS.contains(name))
                .toList();
        this.sink = sink;
    }

    @Override
    public void accept(String next, Location location) {
        if (window.isEmpty()) line = location;
        window.append(next).append('\n');
        if (window.length() - position >= WINDOW_CHARS) {
            // An entry that starts later might go on beyond the window.
            scan(window.lastIndexOf("\n", window.length() - MAX_ENTRY_CHARS) + 1, false);
        }
    }

    @Override
    public void finish() {
        scan(window.length(), true);
    }

    private void scan(int limit, boolean last) {
        if (limit <= position) return;
        text = window.toString();
        search.reset(text, position);
        while (find() && search.start() < limit) {
            skipUnmatched(search.start());
            if (!last && search.end() >= text.length() - 1) {
                throw new Problems.Fatal(
                        line, "this entry is longer than the limit of 1 MiB. Is the regex too greedy?");
            }
            emit();
            line = lineAt(search.end());
            position = search.end();
        }
        skipUnmatched(limit);
        // From the start of the line, or ^ would match in the middle of it.
        int keepFrom = text.lastIndexOf('\n', position - 1) + 1;
        window.delete(0, keepFrom);
        position -= keepFrom;
        text = "";
    }

    private boolean find() {
        try {
            return search.find();
        } catch (JsRegex.Stopped e) {
            throw new Problems.Fatal(lineAt(e.index()), String.valueOf(e.getMessage()));
        }
    }

    private void skipUnmatched(int end) {
        while (position < end) {
            int lineEnd = position;
            while (lineEnd < end && text.charAt(lineEnd) != '\n') lineEnd++;
            sink.unmatched(line, text.substring(position, lineEnd));
            if (lineEnd < end) line = line.atLine(line.line() + 1);
            position = Math.min(lineEnd + 1, end);
        }
    }

    private Location lineAt(int index) {
        long number = line.line();
        for (int i = position; i < index; i++) {
            if (text.charAt(i) == '\n') number++;
        }
        return line.atLine(number);
    }

    private void emit() {
        Location location = lineAt(search.start("clock"));
        try {
            Clock clock = Clock.parse(group("clock"));
            String host = group("host").strip();
            int hostStart = search.start("host");
            if (clock.counter(host) == 0 && hostStart >= 0) {
                // \S* catches only the last word of a name with spaces.
                String before = text.substring(Math.max(0, hostStart - 1024), hostStart);
                String longer = clock.hostAtEndOf(before + host);
                if (clock.counter(longer) > 0 && longer.length() > host.length()) host = longer;
            }
            sink.addLogged(host, clock, new Details(group("event"), fields(), location));
        } catch (BadEntry e) {
            sink.damaged(location, e);
        }
    }

    private List<String> fields() {
        List<String> fields = new ArrayList<>();
        for (String name : fieldNames) {
            if (search.start(name) >= 0) fields.addAll(List.of(name, group(name)));
        }
        return List.copyOf(fields);
    }

    private String group(String name) {
        return Objects.requireNonNullElse(search.group(name), "").stripTrailing();
    }
}
