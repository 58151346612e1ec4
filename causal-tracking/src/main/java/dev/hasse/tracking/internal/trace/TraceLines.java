package dev.hasse.tracking.internal.trace;

import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The lines of the trace format, each with its line feed. */
public final class TraceLines {
    public static final String FORMAT = "hasse-trace";
    public static final int VERSION = 1;
    public static final String HEADER = "{\"format\":\"" + FORMAT + "\",\"version\":" + VERSION + "}\n";
    public static final int MAX_LINE_BYTES = 32 << 20;

    public static final int MAX_FIELDS = 10_000;

    private static final int MAX_TEXT_CHARS = 1 << 16;
    private static final Pattern WITH_INCARNATION = Pattern.compile("(.+)@(0|[1-9][0-9]{0,18})", Pattern.DOTALL);

    private TraceLines() {}

    public static String event(Event event, String text, Map<String, String> fields) {
        StringBuilder line = new StringBuilder(256).append("{\"id\":");
        quote(line, id(event.id())).append(",\"time\":");
        vector(line, event.time()).append(",\"predecessors\":[");
        for (EventId predecessor : new TreeSet<>(event.predecessors())) {
            quote(separate(line), id(predecessor));
        }
        quote(line.append("],\"text\":"), text);
        if (!fields.isEmpty()) {
            line.append(",\"fields\":{");
            fields.forEach((name, value) -> quote(quote(separate(line), name).append(':'), value));
            line.append('}');
        }
        return line.append("}\n").toString();
    }

    public static String start(@Nullable MemberId self, VectorTime cut) {
        StringBuilder line = new StringBuilder("{\"type\":\"start\"");
        if (self != null) quote(line.append(",\"host\":"), host(self));
        return vector(line.append(",\"cut\":"), cut).append("}\n").toString();
    }

    public static String rendezvous(EventId send, EventId receive) {
        StringBuilder line = new StringBuilder("{\"type\":\"rendezvous\",\"send\":");
        quote(line, id(send)).append(",\"receive\":");
        return quote(line, id(receive)).append("}\n").toString();
    }

    public static String execution(String name) {
        return quote(new StringBuilder("{\"type\":\"execution\",\"name\":"), name)
                .append("}\n")
                .toString();
    }

    /** Returns {@code name@incarnation}, or the bare name where {@link #parseHost} would read that the same. */
    public static String host(MemberId member) {
        boolean bare = member.incarnation() == 0
                && (member.name().indexOf('@') < 0 || parseHost(member.name()).equals(member));
        return bare ? member.name() : member.name() + '@' + member.incarnation();
    }

    public static MemberId parseHost(String host) {
        Matcher matcher = WITH_INCARNATION.matcher(host);
        try {
            if (matcher.matches()) return new MemberId(matcher.group(1), Long.parseLong(matcher.group(2)));
            return new MemberId(host, 0);
        } catch (NumberFormatException tooLargeForAnIncarnation) {
            return new MemberId(host, 0);
        }
    }

    public static String shorten(String text) {
        if (text.length() <= MAX_TEXT_CHARS) return text;
        int end = MAX_TEXT_CHARS - 1;
        return text.substring(0, Character.isHighSurrogate(text.charAt(end - 1)) ? end - 1 : end) + '…';
    }

    public static String id(EventId id) {
        return host(id.member()) + ':' + id.sequence();
    }

    private static StringBuilder vector(StringBuilder line, VectorTime time) {
        line.append('{');
        new TreeMap<>(time.toMap())
                .forEach((member, count) ->
                        quote(separate(line), host(member)).append(':').append(count));
        return line.append('}');
    }

    private static StringBuilder separate(StringBuilder line) {
        char last = line.charAt(line.length() - 1);
        return last == '{' || last == '[' ? line : line.append(',');
    }

    private static StringBuilder quote(StringBuilder line, String text) {
        line.append('"');
        for (int i = 0; i < text.length(); ) {
            int c = text.codePointAt(i);
            i += Character.charCount(c);
            switch (c) {
                case '"' -> line.append("\\\"");
                case '\\' -> line.append("\\\\");
                case '\n' -> line.append("\\n");
                case '\r' -> line.append("\\r");
                case '\t' -> line.append("\\t");
                default -> {
                    // Half a surrogate pair is no character, and JSON parsers may refuse it even when escaped.
                    if (Character.getType(c) == Character.SURROGATE) line.append('\uFFFD');
                    else if (needsEscape(c)) line.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
                    else line.appendCodePoint(c);
                }
            }
        }
        return line.append('"');
    }

    /** Beyond what JSON demands: terminal controls, and other tools' line ends. */
    private static boolean needsEscape(int c) {
        return Character.isISOControl(c) || c == 0x2028 || c == 0x2029;
    }
}
