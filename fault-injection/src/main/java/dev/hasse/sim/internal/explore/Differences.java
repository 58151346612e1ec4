package dev.hasse.sim.internal.explore;

import dev.hasse.sim.internal.shrink.Text;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Shows how the members' values differ. Of long values, it shows only the parts that do. */
final class Differences {
    private static final int VALUE_CHARS = 160;
    private static final int CHARS_BEFORE = 40;

    private Differences() {}

    private record Side(List<String> hosts, @Nullable Object value) {}

    /** Returns a line for each distinct value, or none if all are equal. */
    static List<String> among(Map<String, @Nullable Object> values) {
        List<Side> sides = new ArrayList<>();
        values.forEach((host, value) -> sides.stream()
                .filter(side -> Objects.deepEquals(side.value(), value))
                .findFirst()
                .ifPresentOrElse(
                        side -> side.hosts().add(host),
                        () -> sides.add(new Side(new ArrayList<>(List.of(host)), value))));
        if (sides.size() < 2) {
            return List.of();
        }
        Function<Side, String> shown = chooseParts(sides);
        List<String> lines = new ArrayList<>();
        sides.forEach(side -> lines.add(Text.and(side.hosts()) + ": " + Text.line(shown.apply(side), VALUE_CHARS)));
        Object first = sides.get(0).value();
        if (first != null && !first.getClass().isArray() && comparesByIdentity(first.getClass())) {
            lines.add(first.getClass().getName() + " has no equals method, so no two of its objects are equal.");
        }
        return lines;
    }

    static String show(@Nullable Object value) {
        String inBrackets = Arrays.deepToString(new @Nullable Object[] {value});
        return inBrackets.substring(1, inBrackets.length() - 1);
    }

    private static Function<Side, String> chooseParts(List<Side> sides) {
        if (sides.stream().allMatch(side -> show(side.value()).length() <= VALUE_CHARS)) {
            return side -> show(side.value());
        }
        if (sides.stream().allMatch(side -> side.value() instanceof Map || side.value() instanceof Set)) {
            Set<?> common = new LinkedHashSet<>(elements(sides.get(0)));
            sides.forEach(side -> common.retainAll(elements(side)));
            return side -> elements(side).stream()
                            .filter(element -> !common.contains(element))
                            .map(Differences::show)
                            .collect(Collectors.joining(", ", "[", "]"))
                    + " beside the " + common.size() + " that all have";
        }
        char[] first = show(sides.get(0).value()).toCharArray();
        int same = sides.stream()
                .mapToInt(side -> Arrays.mismatch(first, show(side.value()).toCharArray()))
                .filter(index -> index >= 0)
                .min()
                .orElse(0);
        return side -> same <= CHARS_BEFORE
                ? show(side.value())
                : "..." + show(side.value()).substring(same - CHARS_BEFORE);
    }

    private static Set<?> elements(Side side) {
        return side.value() instanceof Map<?, ?> map ? map.entrySet() : (Set<?>) Objects.requireNonNull(side.value());
    }

    private static boolean comparesByIdentity(Class<?> type) {
        try {
            return type.getMethod("equals", Object.class).getDeclaringClass() == Object.class;
        } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
        }
    }
}
