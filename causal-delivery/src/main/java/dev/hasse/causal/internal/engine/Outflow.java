package dev.hasse.causal.internal.engine;

import dev.hasse.causal.internal.flow.Allowance;
import dev.hasse.causal.internal.flow.Credits;
import dev.hasse.causal.internal.membership.Peer;
import dev.hasse.causal.internal.model.Batch;
import dev.hasse.causal.internal.model.Counter;
import dev.hasse.causal.internal.model.Counters;
import dev.hasse.causal.internal.model.Draft;
import dev.hasse.causal.internal.order.Entry;
import dev.hasse.causal.internal.order.Stream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns what the stamper has collected into ordered batches, and what the reports show into credit for more. */
final class Outflow {
    private final Parts parts;
    private final Hearing hearing;
    private final Credits credits = new Credits();
    private Allowance.@Nullable Credit granted;
    private long grantedReportAfter;

    Outflow(Parts parts, Hearing hearing) {
        this.parts = parts;
        this.hearing = hearing;
    }

    /** Charges the sender for what an earlier run left unstable. */
    void resume() {
        for (Entry entry : parts.own.log.copy()) {
            credits.onBatch(entry.batch.last(), entry.batch.charge());
        }
        parts.stamper.resume(parts.own, parts.own.log.charge());
    }

    void order(List<Draft> outbox) {
        Counters counters = parts.context.counters();
        for (Draft draft : outbox) {
            Batch batch = parts.encoder.encode(draft);
            parts.stamper.recycle(draft);
            credits.onBatch(batch.last(), draft.charge());
            counters.increment(Counter.SENT_BATCHES);
            if (draft.change == null) {
                counters.add(Counter.SENT_MESSAGES, draft.count());
                counters.add(Counter.SENT_PAYLOAD_BYTES, draft.payloadBytes());
                counters.add(Counter.SENT_STAMP_BYTES, batch.stamps.length());
            }
            parts.orderer.append(parts.own, batch, draft.copyStamps());
        }
    }

    void grant() {
        long shareBytes = hearing.smallestBudgetBytes() / Math.max(1, parts.roster.viewSize());
        Allowance.Credit credit = credits.credit(deliveredInWindow(), parts.own.stable(), shareBytes);
        long reportAfterBytes = Math.min(hearing.smallestWindowBytes(), shareBytes / 2) / 4;
        if (!credit.equals(granted) || reportAfterBytes != grantedReportAfter) {
            granted = credit;
            grantedReportAfter = reportAfterBytes;
            parts.stamper.grant(credit, reportAfterBytes, parts.streams.layout().size());
        }
    }

    /** Returns how far this member's events are delivered by all that count for its window. */
    private long deliveredInWindow() {
        Stream own = parts.own;
        long delivered = own.ordered();
        for (Peer peer : parts.roster.all()) {
            // Nobody is below what is stable. Stopping there makes a report cost an idle member the same in any group.
            if (delivered == own.stable()) {
                break;
            }
            if (isInWindow(peer)) {
                delivered = Math.min(delivered, parts.table.row(peer.stream).newest(own.slot));
            }
        }
        return delivered;
    }

    boolean isInWindow(Peer peer) {
        return !peer.isCutOff()
                && !peer.contact.isTroubled()
                && !peer.contact.isRestoring()
                && parts.table.row(peer.stream).hasReported();
    }
}
