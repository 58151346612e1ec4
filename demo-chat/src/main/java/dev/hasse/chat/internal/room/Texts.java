package dev.hasse.chat.internal.room;

/** Makes other people's text fit to be shown. */
public final class Texts {
    private static final int CONTROL_PICTURES = 0x2400;
    private static final int REPLACEMENT = 0xFFFD;

    private Texts() {}

    /** Replaces whatever could move the cursor, start an escape code, fake a new line or reverse what follows. */
    public static String printable(String text) {
        StringBuilder printable = new StringBuilder(text.length());
        text.codePoints().map(Texts::printable).forEachOrdered(printable::appendCodePoint);
        return printable.toString();
    }

    /** Tells whether a terminal, or a program that splits lines, might act on a character instead of showing it. */
    public static boolean isControl(int c) {
        boolean separatorOrOverride = c >= 0x2028 && c <= 0x202E;
        boolean isolate = c >= 0x2066 && c <= 0x2069;
        return Character.isISOControl(c) || separatorOrOverride || isolate;
    }

    public static String shorten(String text, int mostChars) {
        if (text.length() <= mostChars) {
            return text;
        }
        int end = Character.isLowSurrogate(text.charAt(mostChars)) ? mostChars - 1 : mostChars;
        return text.substring(0, end) + "...";
    }

    private static int printable(int c) {
        if (c == '\t') {
            return ' ';
        }
        if (c < ' ') {
            return CONTROL_PICTURES + c;
        }
        return isControl(c) ? REPLACEMENT : c;
    }
}
