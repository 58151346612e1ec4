package dev.hasse.trace;

import dev.hasse.HasseException;
import dev.hasse.trace.internal.Printable;
import java.util.List;

/** Says that a trace is damaged, impossible, or beyond a limit. The message gives the earliest error. */
public final class TraceException extends HasseException {
    private static final long serialVersionUID = 1;

    private final List<TraceProblem> errors;
    private final long errorCount;
    private final List<TraceProblem> warnings;

    TraceException(List<TraceProblem> errors, long errorCount, List<TraceProblem> warnings) {
        super(errors.get(0) + (errorCount > 1 ? " (and " + Printable.count(errorCount - 1, "more error") + ")" : ""));
        this.errors = errors;
        this.errorCount = errorCount;
        this.warnings = warnings;
    }

    /** Returns the first hundred errors, in the order of the inputs and their lines. */
    public List<TraceProblem> errors() {
        return errors;
    }

    /** Returns how many errors there are in all. */
    public long errorCount() {
        return errorCount;
    }

    /** Returns the warnings, which often explain an error: an unmatched line may be the missing event. */
    public List<TraceProblem> warnings() {
        return warnings;
    }
}
