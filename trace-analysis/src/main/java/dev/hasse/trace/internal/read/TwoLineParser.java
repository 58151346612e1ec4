package dev.hasse.trace.internal.read;

import dev.hasse.trace.internal.graph.Details;
import dev.hasse.trace.internal.graph.Location;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the two usual layouts, a line of host and clock before or after a line of text. Unlike their regexes, it takes
 * linear time and copes with spaces in host names and with blank lines inside an entry.
 */
final class TwoLineParser implements LogParser {
    private static final Pattern CLOCK_START = Pattern.compile("\\{[ \\t]*+\\\\?\"");
    private static final Location NOWHERE = new Location("", 0, 0);
    private static final String GOVECTOR_FIRST_TEXT = "Initialization Complete";

    private final boolean clockFirst;
    private final Sink sink;
    private @Nullable Half held;
    private boolean gapSinceHeld;

    /** One line of an entry: its text, its host and clock, or what is wrong with a line that looks like those. */
    private record Half(
            String line,
            Location location,
            String host,
            @Nullable Clock clock,
            @Nullable BadEntry damage) {
        static Half of(String line, Location location) {
            int close = line.lastIndexOf('}');
            int open = close < 0 ? -1 : clockStart(line);
            if (open < 0 || open > close) return new Half(line, location, "", null, null);
            String before = line.substring(0, open).strip();
            boolean bare = close == line.length() - 1 && before.indexOf(' ') < 0;
            try {
                Clock clock = Clock.parse(line.substring(open, close + 1));
                String host = clock.hostAtEndOf(before);
                if (clock.counter(host) > 0 || clock.isOverfull()) return new Half(line, location, host, clock, null);
                return new Half(line, location, host, null, bare ? Sink.lacksOwnHost(host) : null);
            } catch (BadEntry e) {
                return new Half(line, location, "", null, bare ? e : null);
            }
        }

        /** Skips braces in a host's name or a prefix, where a later one begins like JSON. */
        private static int clockStart(String line) {
            int first = -1;
            for (int open = line.indexOf('{', 1); open > 0; open = line.indexOf('{', open + 1)) {
                if (!Character.isWhitespace(line.charAt(open - 1))) continue;
                if (CLOCK_START.matcher(line).region(open, line.length()).lookingAt()) return open;
                if (first < 0) first = open;
            }
            return first;
        }

        boolean isClockLike() {
            return clock != null || damage != null;
        }
    }

    TwoLineParser(boolean clockFirst, Sink sink) {
        this.clockFirst = clockFirst;
        this.sink = sink;
    }

    static boolean isClockLine(String line) {
        return Half.of(line.stripTrailing(), NOWHERE).clock != null;
    }

    /** A damaged clock counts too, unless it is rather the text of the clock that follows it. */
    private static boolean isStamp(List<String> lines, int index) {
        Half half = Half.of(lines.get(index).stripTrailing(), NOWHERE);
        boolean clockFollows = index + 1 < lines.size() && isClockLine(lines.get(index + 1));
        return half.clock != null || (half.damage != null && !clockFollows);
    }

    /** Both layouts alternate, so only the ends of the log and its blank lines tell them apart. */
    static boolean looksClockFirst(List<String> sample, boolean complete) {
        List<String> filled = sample.stream().filter(line -> !line.isEmpty()).toList();
        int first = 0;
        while (first < filled.size() && !isStamp(filled, first)) first++;
        if (first == 0) return true;
        if (first == filled.size() || filled.get(first - 1).strip().equals(GOVECTOR_FIRST_TEXT)) return false;
        if (first + 1 < filled.size() && filled.get(first + 1).strip().equals(GOVECTOR_FIRST_TEXT)) return true;
        if (complete && isClockLine(filled.get(filled.size() - 1))) return false;
        int blankBefore = 0;
        for (int i = 1; i < sample.size(); i++) {
            if (sample.get(i - 1).isEmpty() && isClockLine(sample.get(i))) blankBefore++;
            if (sample.get(i).isEmpty() && isClockLine(sample.get(i - 1))) blankBefore--;
        }
        return blankBefore == 0 ? complete : blankBefore > 0;
    }

    @Override
    public void accept(String untrimmed, Location location) {
        String line = untrimmed.stripTrailing();
        if (line.isEmpty()) {
            gapSinceHeld = true;
            return;
        }
        Half half = Half.of(line, location);
        if (clockFirst) acceptClockFirst(half);
        else acceptTextFirst(half);
        gapSinceHeld = false;
    }

    private void acceptClockFirst(Half half) {
        // Straight after a clock, a line is text whatever it looks like. After a blank line, the text may have been
        // empty.
        if (held != null && (!gapSinceHeld || half.clock == null)) {
            emit(held, half.line);
            held = null;
            return;
        }
        finish();
        if (half.isClockLike()) held = half;
        else sink.unmatched(half.location, half.line);
    }

    private void acceptTextFirst(Half half) {
        if (half.clock != null || (half.damage != null && held != null)) {
            emit(half, held == null ? "" : held.line);
            held = null;
        } else {
            finish();
            held = half;
        }
    }

    @Override
    public void finish() {
        if (held == null) return;
        if (clockFirst) emit(held, "");
        else sink.unmatched(held.location, held.line);
        held = null;
    }

    private void emit(Half stamp, String text) {
        if (stamp.clock != null) sink.addLogged(stamp.host, stamp.clock, new Details(text, List.of(), stamp.location));
        else if (stamp.damage != null) sink.damaged(stamp.location, stamp.damage);
    }
}
