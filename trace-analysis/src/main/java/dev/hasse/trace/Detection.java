package dev.hasse.trace;

import java.util.Optional;

/**
 * The answer to {@link Execution#possibly} or {@link Execution#definitely}.
 *
 * @param verdict whether the predicate held
 * @param witness the cut that satisfies the predicate, if it possibly held
 * @param cutsTested how much of the budget was used
 */
public record Detection(Verdict verdict, Optional<Cut> witness, long cutsTested) {
    /** What the search found. */
    public enum Verdict {
        YES,
        NO,
        /** The budget ran out first. */
        UNKNOWN
    }
}
