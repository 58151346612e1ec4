package dev.hasse.trace.internal.regex;

import dev.hasse.trace.internal.Printable;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** A compiled expression. The factories throw IllegalArgumentException for bad syntax. */
public final class JsRegex {
    private static final int MAX_CHARS = 16 << 10;

    private final String source;
    private final Pattern pattern;
    private final Map<String, Integer> groups;

    private JsRegex(String source, boolean forLog, boolean anchored, int flags) {
        this.source = source;
        if (source.length() > MAX_CHARS) throw invalid(source, "it is longer than " + MAX_CHARS + " characters");
        try {
            Translator translator = new Translator(source, forLog);
            pattern = Pattern.compile(translator.translate(anchored), flags | Pattern.UNIX_LINES);
            groups = translator.groups();
        } catch (PatternSyntaxException e) {
            throw invalid(source, e.getDescription());
        }
    }

    /** For a log: in multiline mode, overlooking spaces at the ends of lines; if anchored, for whole lines only. */
    public static JsRegex forLog(String source, boolean anchored) {
        return new JsRegex(source, true, anchored, Pattern.MULTILINE);
    }

    /** For the text of one event. */
    public static JsRegex forText(String source, boolean ignoreCase) {
        return new JsRegex(source, false, false, ignoreCase ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0);
    }

    private static IllegalArgumentException invalid(String source, String reason) {
        return new IllegalArgumentException(
                "the regex " + Printable.excerpt(source) + " is not valid: " + Printable.of(reason));
    }

    /** Returns the names of the groups, in their order. */
    public Set<String> groupNames() {
        return groups.keySet();
    }

    public Search search() {
        return new Search();
    }

    /** A search that was given up. */
    public static final class Stopped extends IllegalArgumentException {
        private static final long serialVersionUID = 1;
        private final int index;

        Stopped(String message, int index) {
            super(message);
            this.index = index;
        }

        /** Returns where in the text the matcher was. */
        public int index() {
            return index;
        }
    }

    /** A matcher with one budget for all the texts that it is given. */
    public final class Search {
        private final MeteredText text = new MeteredText();
        private final Matcher matcher = pattern.matcher(text).useTransparentBounds(true);

        public Search reset(CharSequence next) {
            return reset(next, 0);
        }

        public Search reset(CharSequence next, int from) {
            text.continueWith(next);
            matcher.useAnchoringBounds(false).region(from, next.length());
            return this;
        }

        /** Finds the next match, or throws {@link Stopped}. */
        public boolean find() {
            try {
                return matcher.find();
            } catch (MeteredText.Exhausted e) {
                throw stopped("it backtracks so much that it might run for ever. Anchor it with ^, and avoid a repeat"
                        + " inside a repeat, such as (a+)+ or (.*)*");
            } catch (StackOverflowError e) {
                throw stopped("a group in it repeats too often. Repeat a character class instead: [^]* for (.|\\n)*");
            }
        }

        private Stopped stopped(String reason) {
            return new Stopped("the regex " + Printable.excerpt(source) + " was stopped: " + reason, text.lastIndex());
        }

        public int start() {
            return matcher.start();
        }

        /** Returns where the named group starts, or -1. */
        public int start(String name) {
            Integer group = groups.get(name);
            return group == null ? -1 : matcher.start(group);
        }

        public int end() {
            return matcher.end();
        }

        public @Nullable String group(String name) {
            Integer group = groups.get(name);
            return group == null ? null : matcher.group(group);
        }

        /** Returns the first group that took part in the match, or else the whole match. */
        public String firstGroup() {
            for (int group = 1; group <= matcher.groupCount(); group++) {
                if (matcher.start(group) >= 0) return matcher.group(group);
            }
            return matcher.group();
        }
    }
}
