package dev.hasse.trace;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The answer to {@link Execution#possibly} or {@link Execution#definitely}. Immutable and thread-safe. */
public final class Detection {
    /** What the search found. */
    public enum Verdict {
        YES,
        NO,
        /** The budget ran out first. */
        UNKNOWN
    }

    private final Verdict verdict;
    private final @Nullable Cut witness;
    private final long cutsTested;

    Detection(Verdict verdict, @Nullable Cut witness, long cutsTested) {
        this.verdict = verdict;
        this.witness = witness;
        this.cutsTested = cutsTested;
    }

    /** Tells whether the predicate held. */
    public Verdict verdict() {
        return verdict;
    }

    /** Returns the cut that satisfies the predicate, if {@link Execution#possibly} found one. */
    public Optional<Cut> witness() {
        return Optional.ofNullable(witness);
    }

    /** Returns how much of the budget was used. */
    public long cutsTested() {
        return cutsTested;
    }

    @Override
    public String toString() {
        return verdict + (witness == null ? "" : " at " + witness) + ", cuts tested: " + cutsTested;
    }
}
