package dev.hasse.trace.internal.regex;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Translates what stands for one character: brackets, sets such as \d, and escapes. */
final class CharacterClass {
    private static final String SPACES =
            "\\s\\xA0\\x{1680}\\x{2000}-\\x{200A}\\x{2028}\\x{2029}\\x{202F}\\x{205F}\\x{3000}\\x{FEFF}";
    private static final Pattern SET = Pattern.compile("[dDwWsS]");
    private static final Pattern RANGE_DASH = Pattern.compile("-(?!]|\\\\[dDwWsS])");
    private static final Pattern HEX = Pattern.compile("x\\p{XDigit}{2}|u\\p{XDigit}{4}");
    private static final Pattern OCTAL = Pattern.compile("[0-3][0-7]{0,2}|[4-7][0-7]?");
    private static final Pattern CONTROL = Pattern.compile("c[A-Za-z]");

    private static final Pattern LETTER_C = Pattern.compile("c");

    private CharacterClass() {}

    /** Reads from after the opening bracket. */
    static String translate(Cursor in) {
        boolean negated = in.take('^');
        StringBuilder members = new StringBuilder();
        while (!in.take(']')) {
            boolean escaped = in.take('\\');
            String set = escaped ? takeSet(in) : null;
            if (set != null) {
                members.append(set);
                if (in.take('-')) members.append(literal('-'));
                continue;
            }
            members.append(literal(escaped ? takeEscaped(in) : in.next()));
            if (in.take(RANGE_DASH) != null) {
                members.append('-').append(literal(in.take('\\') ? takeEscaped(in) : in.next()));
            }
        }
        if (members.isEmpty()) return negated ? "[\\s\\S]" : "[^\\s\\S]";
        return (negated ? "[^" : "[") + members + "]";
    }

    /** Reads from after a backslash. */
    static @Nullable String takeSet(Cursor in) {
        Matcher set = in.take(SET);
        if (set == null) return null;
        return switch (set.group()) {
            case "s" -> "[" + SPACES + "]";
            case "S" -> "[^" + SPACES + "]";
            default -> "\\" + set.group();
        };
    }

    /** Reads from after a backslash. A letter with no meaning in JavaScript stands for itself. */
    static int takeEscaped(Cursor in) {
        Matcher code = in.take(HEX);
        if (code != null) return Integer.parseInt(code.group().substring(1), 16);
        code = in.take(OCTAL);
        if (code != null) return Integer.parseInt(code.group(), 8);
        code = in.take(CONTROL);
        if (code != null) return code.group().charAt(1) % 32;
        // Before anything but a letter, \c is a backslash and a c.
        if (in.sees(LETTER_C)) return '\\';
        int c = in.next();
        return switch (c) {
            case 'n' -> '\n';
            case 'r' -> '\r';
            case 't' -> '\t';
            case 'f' -> '\f';
            case 'b' -> '\b';
            case 'v' -> 0x0B;
            default -> c;
        };
    }

    static String literal(int c) {
        return c < 128 && Character.isLetter(c) ? Character.toString(c) : "\\x{" + Integer.toHexString(c) + "}";
    }
}
