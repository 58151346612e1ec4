package dev.hasse.trace.internal;

import java.util.Locale;

/** Makes text from a log safe for one line of a terminal. */
public final class Printable {
    private static final int EXCERPT_CHARS = 120;

    private Printable() {}

    /** Spells out control characters, line breaks and the marks that reorder text. */
    public static String of(String text) {
        StringBuilder out = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c == '\n') out.append("\\n");
            else if (c == '\t') out.append("\\t");
            else if (isUnsafe(c)) out.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
            else out.append(c);
        }
        return out.toString();
    }

    public static String excerpt(String text) {
        return of(shorten(text, EXCERPT_CHARS));
    }

    public static String shorten(String text, int maxChars) {
        if (text.length() <= maxChars) return text;
        return text.substring(0, Character.isHighSurrogate(text.charAt(maxChars - 1)) ? maxChars - 1 : maxChars) + "…";
    }

    public static boolean isUnsafe(int c) {
        return Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    }

    /** Returns "1 event" or "2,000 events". */
    public static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }
}
