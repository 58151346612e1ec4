package dev.hasse.sim.internal.check;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A violated guarantee, with the lines of evidence for it.
 *
 * @param check names the check that failed, without the particulars of this run; null to derive it from {@code what}
 */
public record Violation(
        Promise promise,
        String what,
        List<String> evidence,
        @Nullable Throwable cause,
        @Nullable String check) {
    /** Quoted payloads, lists, and every word with a digit. */
    private static final Pattern PARTICULARS = Pattern.compile("\"[^\"]*\"( \\(\\d+ bytes\\))?|\\[[^]]*]|\\S*\\d\\S*");

    private static final Pattern NAMES = Pattern.compile("\\b(" + String.join("|", Describe.NAMES) + ")\\b");
    private static final int DEEPEST_CAUSE = 5;

    public Violation(Promise promise, String what, List<String> evidence, @Nullable Throwable cause) {
        this(promise, what, evidence, cause, null);
    }

    public Violation(Promise promise, String what, List<String> evidence) {
        this(promise, what, evidence, null);
    }

    public Violation(Promise promise, String what) {
        this(promise, what, List.of(), null);
    }

    /** Returns what two runs have in common if they fail in the same way. */
    public String kind() {
        StringBuilder kind = new StringBuilder(promise.name()).append(": ");
        if (check != null) {
            kind.append(check);
        } else if (cause == null) {
            String words = PARTICULARS.matcher(what).replaceAll("");
            kind.append(NAMES.matcher(words).replaceAll(""));
        }
        // The text of an exception is left out: it holds particulars, and the JVM drops it from hot code.
        Throwable thrown = cause;
        for (int depth = 0; thrown != null && depth < DEEPEST_CAUSE; depth++, thrown = thrown.getCause()) {
            kind.append(' ').append(thrown.getClass().getName());
        }
        if (cause instanceof AssertionError) {
            kind.append(' ').append(Describe.origin(cause));
        }
        return kind.toString();
    }

    @Override
    public String toString() {
        StringBuilder text =
                new StringBuilder(promise.title()).append(" is broken: ").append(what);
        evidence.forEach(
                line -> line.lines().forEach(part -> text.append("\n    ").append(part)));
        return text.toString();
    }
}
