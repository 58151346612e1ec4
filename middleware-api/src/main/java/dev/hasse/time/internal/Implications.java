package dev.hasse.time.internal;

import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.BiPredicate;

/** Reduces a set of relations to those that say it all. */
public final class Implications {
    private Implications() {}

    public static <R> Set<R> strongest(Set<R> holding, BiPredicate<R, R> implies) {
        Set<R> strongest = new LinkedHashSet<>(holding);
        strongest.removeIf(
                weak -> holding.stream().anyMatch(other -> !other.equals(weak) && implies.test(other, weak)));
        return Collections.unmodifiableSet(strongest);
    }
}
