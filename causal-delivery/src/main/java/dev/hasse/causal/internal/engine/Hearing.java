package dev.hasse.causal.internal.engine;

import dev.hasse.causal.internal.membership.Peer;
import dev.hasse.causal.internal.membership.Roster;
import dev.hasse.causal.internal.model.Aliases;
import dev.hasse.causal.internal.model.Slots;
import dev.hasse.causal.internal.order.Stream;
import dev.hasse.causal.internal.stability.Entries;
import dev.hasse.causal.internal.stability.Row;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Follows each peer's series of reports, and puts their vectors into the table. */
final class Hearing {
    /** Where one peer's reports have got to. */
    private static final class Heard {
        final Aliases aliases = new Aliases(List.of());
        long boot;
        long number;
        long applied;
        long windowBytes = Long.MAX_VALUE;
        long budgetBytes = Long.MAX_VALUE;
    }

    private final Parts parts;
    private final Roster roster;
    private final Slots<Heard> heard = new Slots<>();
    private long smallestWindowBytes;
    private long smallestBudgetBytes;

    Hearing(Parts parts) {
        this.parts = parts;
        this.roster = parts.roster;
        findSmallestLimits();
    }

    /** Returns the start of a durable peer whose reports are being taken. */
    long bootOf(Peer peer) {
        return heardFrom(peer).boot;
    }

    long smallestWindowBytes() {
        return smallestWindowBytes;
    }

    long smallestBudgetBytes() {
        return smallestBudgetBytes;
    }

    void forget(Peer peer) {
        heard.put(peer.stream.slot, null);
        findSmallestLimits();
    }

    /** Compares a report with the newest so far: above zero if it is newer still. */
    int compareWithNewest(Peer origin, Wire.Report report) {
        Heard state = heardFrom(origin);
        long number = Ids.sequence(report.getNumber());
        return report.getBoot() == state.boot
                ? Long.compare(number, state.number)
                : Long.compare(report.getBoot(), state.boot);
    }

    /** An old copy of a data directory would use published numbers again, or need events that are long trimmed. */
    boolean hasForgotten(Peer origin, Wire.Report report) {
        Heard state = heardFrom(origin);
        if (report.getBoot() == 0 || (report.getBoot() == state.boot && state.applied > 0)) {
            return false;
        }
        if (origin.stream.boot() < report.getBoot() && origin.stream.ordered() > report.getFound()) {
            return true;
        }
        if (report.getSince() != 0) {
            // Its aliases are not known yet. A whole vector will be asked for, and comes this way too.
            return false;
        }
        Map<MemberId, Long> vector = read(report, new Aliases(List.of())).toMap();
        return parts.streams.all().stream()
                .anyMatch(stream -> vector.getOrDefault(stream.id, Long.MAX_VALUE) < stream.stable());
    }

    /** Makes a report the newest. Returns false if it leaves out something that has not been heard. */
    boolean take(long nowNanos, Peer origin, Wire.Report report) {
        Heard state = heardFrom(origin);
        long applied = report.getBoot() == state.boot ? state.applied : 0;
        boolean readable = report.getNumber() > applied && report.getSince() <= applied;
        // Before anything else is changed, so that a malformed report cannot pass for the newest.
        Entries entries = readable ? read(report, state.aliases) : null;
        state.boot = report.getBoot();
        state.number = report.getNumber();
        state.applied = applied;
        if (entries == null) {
            return report.getNumber() <= applied;
        }
        if (report.getSince() != 0) {
            apply(nowNanos, origin, report, entries);
        } else {
            Map<MemberId, Long> vector = entries.toMap();
            if (inferDeparted(vector)) {
                apply(nowNanos, origin, report, Entries.of(vector));
            }
        }
        return true;
    }

    private Entries read(Wire.Report report, Aliases aliases) {
        aliases.declare(Ids.aliases(report.getAliasesList()), parts.streams::shared);
        return Entries.read(report, aliases);
    }

    private void apply(long nowNanos, Peer origin, Wire.Report report, Entries entries) {
        Heard state = heardFrom(origin);
        state.applied = report.getNumber();
        if (report.getSendWindow() > 0 && report.getRetentionBudget() > 0) {
            state.windowBytes = report.getSendWindow();
            state.budgetBytes = report.getRetentionBudget();
            findSmallestLimits();
        }
        Row row = parts.table.row(origin.stream);
        parts.table.report(row, entries, report.getLast());
        if (!entries.isEmpty()) {
            for (Stream stream : parts.streams.all()) {
                parts.fetcher.claim(nowNanos, stream, row.newest(stream.slot));
            }
        }
    }

    /**
     * A whole vector leaves out both the members that its reporter has not heard of and those that have departed there.
     * Its entry for a member's sponsor tells which. Returns false if it has seen a removal that this member has not,
     * which can only be because this member is out of the group.
     */
    private boolean inferDeparted(Map<MemberId, Long> entries) {
        Map<MemberId, Long> departed = new HashMap<>();
        for (Peer peer : roster.all()) {
            if (!entries.containsKey(peer.id) && hasHeardOf(peer, entries)) {
                if (!peer.isCutOff() || roster.isSelf(peer)) {
                    return false;
                }
                departed.put(peer.id, peer.stream.ordered());
            }
        }
        entries.putAll(departed);
        return true;
    }

    private boolean hasHeardOf(Peer peer, Map<MemberId, Long> entries) {
        for (EventId admission = peer.admission; admission != null; ) {
            Long delivered = entries.get(admission.member());
            if (delivered != null) {
                return delivered >= admission.sequence();
            }
            Peer sponsor = roster.find(admission.member());
            admission = sponsor == null ? null : sponsor.admission;
        }
        return true;
    }

    private void findSmallestLimits() {
        smallestWindowBytes = parts.context.tuning().sendWindowBytes();
        smallestBudgetBytes = parts.context.tuning().retentionBudgetBytes();
        for (Heard each : heard.all()) {
            smallestWindowBytes = Math.min(smallestWindowBytes, each.windowBytes);
            smallestBudgetBytes = Math.min(smallestBudgetBytes, each.budgetBytes);
        }
    }

    private Heard heardFrom(Peer peer) {
        Heard known = heard.find(peer.stream.slot);
        if (known == null) {
            known = new Heard();
            heard.put(peer.stream.slot, known);
        }
        return known;
    }
}
