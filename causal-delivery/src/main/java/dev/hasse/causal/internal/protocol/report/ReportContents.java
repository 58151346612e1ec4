package dev.hasse.causal.internal.protocol.report;

import dev.hasse.causal.internal.protocol.disseminate.Fetcher;
import dev.hasse.causal.internal.protocol.join.Sponsor;
import dev.hasse.causal.internal.protocol.merge.SplitBrain;
import dev.hasse.causal.internal.protocol.quorum.Polls;
import dev.hasse.causal.internal.protocol.roster.FailureDetector;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Wire;
import java.util.function.LongSupplier;

/** Collects what the other parts have to say in a report, beside its vector. */
public final class ReportContents {
    private final FailureDetector failureDetector;
    private final Sponsor sponsor;
    private final Fetcher fetcher;
    private final Polls polls;
    private final SplitBrain splitBrain;
    private final LongSupplier restoredBytes;

    public ReportContents(
            FailureDetector failureDetector,
            Sponsor sponsor,
            Fetcher fetcher,
            Polls polls,
            SplitBrain splitBrain,
            LongSupplier restoredBytes) {
        this.failureDetector = failureDetector;
        this.sponsor = sponsor;
        this.fetcher = fetcher;
        this.polls = polls;
        this.splitBrain = splitBrain;
        this.restoredBytes = restoredBytes;
    }

    void addState(Wire.Report.Builder report, long nowNanos) {
        failureDetector.describe(report);
        splitBrain.describe(report, nowNanos);
        report.addAllJoining(Ids.of(sponsor.joining(nowNanos))).setRestored(restoredBytes.getAsLong());
    }

    /**
     * Adds the requests and answers that may need a relay, and so can go only in a report with a new number. Returns
     * true for a poll.
     */
    boolean addRequests(Wire.Report.Builder report) {
        fetcher.describe(report);
        return polls.describe(report);
    }
}
