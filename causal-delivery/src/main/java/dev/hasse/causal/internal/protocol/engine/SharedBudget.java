package dev.hasse.causal.internal.protocol.engine;

import static dev.hasse.causal.internal.support.RetentionPool.NO_FLOOR;

import dev.hasse.causal.internal.event.Capability;
import dev.hasse.causal.internal.protocol.order.Orderer;
import dev.hasse.causal.internal.protocol.order.SenderStream;
import dev.hasse.causal.internal.protocol.order.SenderStreams;
import dev.hasse.causal.internal.protocol.report.ReportReader;
import dev.hasse.causal.internal.protocol.report.ReportSender;
import dev.hasse.causal.internal.protocol.roster.Peer;
import dev.hasse.causal.internal.protocol.roster.Roster;
import dev.hasse.causal.internal.protocol.stability.ReportTable;
import dev.hasse.causal.internal.support.Context;
import dev.hasse.causal.internal.support.Counter;
import dev.hasse.causal.internal.support.RetentionPool;
import java.util.HashMap;
import java.util.Map;

/**
 * A member's part in its process's {@link RetentionPool}. It counts what the member has received, and while the pool is
 * used up it reports the floor as the member's budget, which makes the other members' senders wait too.
 */
final class SharedBudget {
    private static final long MEASURE_AFTER_BYTES = 64 * 1024;

    private final Context context;
    private final RetentionPool.Account account;
    private final Roster roster;
    private final SenderStreams streams;
    private final Orderer orderer;
    private final ReportTable table;
    private final ReportReader reader;
    private final ReportSender reports;

    /** The peers that were running when the floor was last reported, with the start of each. */
    private Map<Peer, Long> told = Map.of();

    private long reportedFloorBytes = NO_FLOOR;
    private long unmeasuredBytes;
    private long seenChanges;

    SharedBudget(
            Context context,
            RetentionPool.Account account,
            Roster roster,
            SenderStreams streams,
            Orderer orderer,
            ReportTable table,
            ReportReader reader,
            ReportSender reports) {
        this.context = context;
        this.account = account;
        this.roster = roster;
        this.streams = streams;
        this.orderer = orderer;
        this.table = table;
        this.reader = reader;
        this.reports = reports;
    }

    /** Returns true once so much has arrived that {@link #update} is due. A blocked listener causes no other turn. */
    boolean onReceived(long bytes) {
        unmeasuredBytes += bytes;
        return account.isShared() && unmeasuredBytes >= MEASURE_AFTER_BYTES;
    }

    /** Tells whether the floor has changed since the last {@link #update}. */
    boolean hasChanged() {
        return seenChanges != account.changes();
    }

    void update(long nowNanos) {
        if (!account.isShared()) {
            return;
        }
        long receivedBytes = orderer.pendingCharge();
        for (SenderStream stream : streams.all()) {
            receivedBytes += stream.equals(roster.self().stream) ? 0 : stream.log.charge();
        }
        account.received.set(receivedBytes);
        unmeasuredBytes = 0;
        seenChanges = account.changes();
        context.counters().set(Counter.RETENTION_PROCESS_USED_BYTES, account.poolUsedBytes());
        context.counters().set(Counter.RETENTION_PROCESS_LIMIT_BYTES, account.poolLimitBytes());
        reportFloor(nowNanos);
    }

    private void reportFloor(long nowNanos) {
        long floorBytes = account.floorBytes();
        if (floorBytes != NO_FLOOR && !allTellFloorsFromBudgets()) {
            floorBytes = NO_FLOOR;
        }
        Map<Peer, Long> running = floorBytes == NO_FLOOR ? Map.of() : running();
        boolean hasNewListener = !told.entrySet().containsAll(running.entrySet());
        if (floorBytes == reportedFloorBytes && !hasNewListener) {
            return;
        }
        long budgetBytes = context.config().retentionBudgetBytes();
        if (hasNewListener) {
            // A peer knows a floor only by its being less than what this member has reported before.
            reports.sendBudget(nowNanos, budgetBytes);
        }
        reports.sendBudget(nowNanos, Math.min(budgetBytes, floorBytes));
        reportedFloorBytes = floorBytes;
        told = running;
    }

    /** Release 0.1 would take the floor for a budget, and evict an absent member as soon as that was full. */
    private boolean allTellFloorsFromBudgets() {
        return roster.others().stream().allMatch(peer -> peer.announcement().has(Capability.MANY_GROUPS));
    }

    private Map<Peer, Long> running() {
        Map<Peer, Long> boots = new HashMap<>();
        for (Peer peer : roster.others()) {
            if (table.row(peer.stream).hasReported()) {
                boots.put(peer, reader.bootOf(peer));
            }
        }
        return boots;
    }
}
