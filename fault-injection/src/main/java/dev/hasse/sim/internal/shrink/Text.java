package dev.hasse.sim.internal.shrink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;

/** Makes an application's text and bytes short and safe enough for a report. */
public final class Text {
    private static final int PAYLOAD_CHARS = 60;
    private static final int UNDECODABLE = 0xFFFD;

    private Text() {}

    /** Returns one line of at most {@code most} characters and an ellipsis, with nothing that steers a terminal. */
    public static String line(String text, int most) {
        StringBuilder line = new StringBuilder();
        text.codePoints().limit(most).forEach(c -> {
            if (c == '\n') {
                line.append("\\n");
            } else {
                line.appendCodePoint(isPrintable(c) ? c : '?');
            }
        });
        return text.codePointCount(0, text.length()) > most ? line + "..." : line.toString();
    }

    /** Quotes a payload as text. One dot stands for each run of bytes that are not text. */
    public static String payload(byte[] payload) {
        String start = new String(payload, 0, Math.min(payload.length, 16 * PAYLOAD_CHARS), UTF_8);
        StringBuilder text = new StringBuilder();
        boolean binary = false;
        boolean inRun = false;
        for (int c : start.codePoints().toArray()) {
            boolean shown = c == '\n' || (isPrintable(c) && c != UNDECODABLE);
            if (shown || !inRun) {
                text.appendCodePoint(shown ? c : '.');
            }
            inRun = !shown;
            binary |= inRun;
        }
        boolean whole = !binary && text.length() <= PAYLOAD_CHARS;
        return "\"" + line(text.toString(), PAYLOAD_CHARS) + (whole ? "\"" : "\" (" + payload.length + " bytes)");
    }

    /** Joins words as "a, b and c". */
    public static String and(List<String> words) {
        int last = words.size() - 1;
        return last < 1
                ? String.join("", words)
                : String.join(", ", words.subList(0, last)) + " and " + words.get(last);
    }

    public static String count(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    /** Leaves out the middle of a list that is longer than {@code most}. */
    public static List<String> shorten(List<String> items, int most) {
        if (items.size() <= most) {
            return items;
        }
        int head = (most - 1) / 2;
        int tail = most - 1 - head;
        List<String> kept = new ArrayList<>(items.subList(0, head));
        kept.add("... " + (items.size() - head - tail) + " more ...");
        kept.addAll(items.subList(items.size() - tail, items.size()));
        return kept;
    }

    private static boolean isPrintable(int c) {
        int type = Character.getType(c);
        return type != Character.CONTROL
                && type != Character.FORMAT
                && type != Character.LINE_SEPARATOR
                && type != Character.PARAGRAPH_SEPARATOR;
    }
}
