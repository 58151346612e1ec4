package dev.hasse.trace.internal.regex;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** A place in the source of an expression. */
final class Cursor {
    private final String source;
    private int position;

    Cursor(String source) {
        this.source = source;
    }

    boolean hasMore() {
        return position < source.length();
    }

    int position() {
        return position;
    }

    void rewind(int earlier) {
        position = earlier;
    }

    int next() {
        if (!hasMore()) throw error("it ends inside a [ or after a \\");
        int c = source.codePointAt(position);
        position += Character.charCount(c);
        return c;
    }

    boolean sees(Pattern pattern) {
        return pattern.matcher(source).region(position, source.length()).lookingAt();
    }

    boolean take(char expected) {
        if (!hasMore() || source.charAt(position) != expected) return false;
        position++;
        return true;
    }

    @Nullable
    Matcher take(Pattern pattern) {
        Matcher matcher = pattern.matcher(source).region(position, source.length());
        if (!matcher.lookingAt()) return null;
        position = matcher.end();
        return matcher;
    }

    PatternSyntaxException error(String reason) {
        return new PatternSyntaxException(reason, source, position);
    }
}
