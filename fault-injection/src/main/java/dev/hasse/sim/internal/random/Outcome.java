package dev.hasse.sim.internal.random;

import dev.hasse.sim.internal.check.Violation;
import org.jspecify.annotations.Nullable;

/**
 * How a run ended.
 *
 * @param played the steps that it came to, each with the host at which it happened. They give the same run again
 * @param violation null if it passed
 */
public record Outcome(Script played, @Nullable Violation violation, Totals totals) {
    /** Tells whether both runs passed, or both failed the same check. */
    public boolean endsLike(Outcome other) {
        if (violation == null) {
            return other.violation == null;
        }
        return other.violation != null && violation.kind().equals(other.violation.kind());
    }

    /** Tells whether the runs also had the same messages, and the same frames at the same times. */
    public boolean repeats(Outcome other) {
        return endsLike(other) && totals.digest() == other.totals.digest();
    }
}
