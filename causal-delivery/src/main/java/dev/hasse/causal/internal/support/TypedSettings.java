package dev.hasse.causal.internal.support;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads settings as they come from a file or the environment. What is valid as it stands is never changed. */
public final class TypedSettings {
    private static final Pattern SEPARATOR = Pattern.compile("[,;\\s\\h\\uFEFF]+");

    private TypedSettings() {}

    /** Returns a name without the line ending or tab around it. One with only spaces there may be stored, so it stays. */
    public static String name(String setting, String typed) {
        String stripped = requireNonNull(typed, setting).strip();
        return !Limits.isName(typed) && Limits.isName(stripped) ? stripped : Limits.checkName(setting, typed);
    }

    /**
     * Returns the seeds, with each list in one string split up. The transport decides what is a list, by refusing it as
     * a whole, since its own addresses may hold commas.
     *
     * @param check throws {@link IllegalArgumentException} for what is not a seed
     */
    public static List<String> seeds(List<String> typed, Consumer<String> check) {
        List<String> seeds =
                typed.stream().flatMap(text -> split(text, check)).distinct().toList();
        if (seeds.size() > Limits.MEMBERS) {
            throw new IllegalArgumentException(
                    "the number of seeds must be from 0 to " + Limits.MEMBERS + ", but was " + seeds.size());
        }
        return seeds;
    }

    private static Stream<String> split(String text, Consumer<String> check) {
        try {
            check.accept(text);
            return Stream.of(text);
        } catch (IllegalArgumentException whole) {
            List<String> parts = SEPARATOR
                    .splitAsStream(text)
                    .filter(part -> !part.isEmpty())
                    .toList();
            if (parts.isEmpty() || parts.equals(List.of(text))) {
                throw whole;
            }
            try {
                parts.forEach(check);
            } catch (IllegalArgumentException part) {
                throw new IllegalArgumentException(part.getMessage() + ", in the list " + Formats.quote(text), part);
            }
            return parts.stream();
        }
    }
}
