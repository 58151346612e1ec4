package dev.hasse.trace.internal.regex;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Rewrites a JavaScript expression (without the u flag) as a Java one that matches the same text. */
final class Translator {
    /** Matches nothing, but makes the matcher report a step to {@link MeteredText}. */
    private static final String STEP = "(?=)";

    private static final String TRAILING_SPACE = "[ \\t]*+";
    private static final String WORD_EDGE = "(?:(?<=\\w)(?!\\w)|(?<!\\w)(?=\\w))";
    private static final int MAX_DEPTH = 100;
    private static final Pattern REPEAT = Pattern.compile("(?:[*+?]|\\{[0-9]+(?:,[0-9]*)?})\\??");
    private static final Pattern NAME = Pattern.compile("<([\\p{L}_$][\\p{L}\\p{N}_$]*)>");
    private static final Pattern OPENING = Pattern.compile("\\?(?::|<?[=!])");
    private static final Pattern NUMBER = Pattern.compile("[1-9][0-9]{0,3}");
    private static final Pattern LEADING_ANYTHING = Pattern.compile("\\(\\?<\\w+>\\.\\*\\)(?![*+?{])");

    private final Cursor in;
    private final boolean forLog;
    private final StringBuilder out = new StringBuilder();
    private final Map<String, Integer> groups = new LinkedHashMap<>();
    private final Deque<String> open = new ArrayDeque<>();
    private int groupCount;
    private boolean repeatable;
    private boolean mayStartMidLine;

    Translator(String source, boolean forLog) {
        this.in = new Cursor(source);
        this.forLog = forLog;
    }

    Map<String, Integer> groups() {
        return groups;
    }

    String translate(boolean anchored) {
        mayStartMidLine = !in.sees(LEADING_ANYTHING);
        while (in.hasMore()) translateTerm();
        if (!open.isEmpty()) throw in.error("a ( is not closed");
        if (anchored) return "^(?:" + out + ")" + TRAILING_SPACE + "$";
        // If a leading .* fails from the start of a line, it fails from every later column: spare the quadratic search.
        return forLog && !mayStartMidLine ? "(?:\\G|^)" + out : out.toString();
    }

    private void translateTerm() {
        Matcher repeat = in.take(REPEAT);
        if (repeat != null) {
            if (!repeatable) throw in.error("there is nothing to repeat before " + repeat.group());
            append(repeat.group(), false);
            return;
        }
        int c = in.next();
        switch (c) {
            case '(' -> openGroup();
            case ')' -> closeGroup();
            case '|' -> {
                mayStartMidLine |= open.isEmpty();
                append("|" + STEP, false);
            }
            case '^' -> append("^", false);
            case '$' -> append(forLog ? trailingSpace() + "$" : "\\z", false);
            case '.' -> append(".", true);
            case '[' -> append(CharacterClass.translate(in), true);
            case '\\' -> translateEscape();
            default -> appendLiteral(c);
        }
    }

    private void openGroup() {
        if (open.size() == MAX_DEPTH) throw in.error("its groups nest deeper than " + MAX_DEPTH);
        Matcher special = in.take(OPENING);
        if (special == null) {
            groupCount++;
            if (in.take('?')) {
                Matcher name = in.take(NAME);
                if (name == null) throw in.error("in JavaScript, (? goes on with <name>, :, =, !, <= or <!");
                if (groups.put(name.group(1), groupCount) != null) {
                    throw in.error("two groups are named " + name.group(1));
                }
            }
        }
        open.push(special == null ? "" : special.group());
        append("(" + open.peek() + STEP, false);
    }

    private void closeGroup() {
        if (open.isEmpty()) throw in.error("a ) has no (");
        append(")", !open.pop().startsWith("?<"));
    }

    private void translateEscape() {
        if (in.take('b')) append(WORD_EDGE, false);
        else if (in.take('B')) append("(?!" + WORD_EDGE + ")", false);
        else if (!translateBackReference()) {
            String set = CharacterClass.takeSet(in);
            if (set != null) append(set, true);
            else appendLiteral(CharacterClass.takeEscaped(in));
        }
    }

    private boolean translateBackReference() {
        int start = in.position();
        int group = 0;
        Matcher number = in.take(NUMBER);
        if (number != null) {
            group = Integer.parseInt(number.group());
        } else if (!groups.isEmpty() && in.take('k')) {
            Matcher name = in.take(NAME);
            group = name == null ? 0 : groups.getOrDefault(name.group(1), 0);
            if (group == 0) throw in.error("\\k names no earlier group");
        }
        if (group == 0 || group > groupCount) {
            in.rewind(start);
            return false;
        }
        mayStartMidLine = true;
        append("(?:" + STEP + "\\" + group + ")", true);
        return true;
    }

    private void appendLiteral(int c) {
        append(c == '\n' ? "(?:" + trailingSpace() + "\\n)" : CharacterClass.literal(c), true);
    }

    private String trailingSpace() {
        // Java needs a lookbehind of bounded length.
        return forLog && open.stream().noneMatch(group -> group.startsWith("?<")) ? TRAILING_SPACE : "";
    }

    private void append(String java, boolean mayRepeat) {
        out.append(java);
        repeatable = mayRepeat;
    }
}
