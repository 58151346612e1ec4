package dev.hasse.causal.internal.engine;

import dev.hasse.causal.internal.membership.Peer;
import dev.hasse.causal.internal.membership.Roster;
import dev.hasse.causal.internal.model.Context;
import dev.hasse.causal.internal.model.Counter;
import dev.hasse.causal.internal.model.Limits;
import dev.hasse.causal.internal.model.Malformed;
import dev.hasse.causal.internal.model.Progress;
import dev.hasse.causal.internal.model.Slots;
import dev.hasse.causal.internal.order.Stream;
import dev.hasse.causal.internal.stability.Reporter;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.spi.Lane;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Sends this member's reports, and hands each part its share of the others'. */
final class Reports {
    /** In a group this large, only some neighbours offer to forward, or each dead link would cost a flood. */
    private static final int VOLUNTEERS = 8;

    /** Where one peer's reports have got to. */
    private static final class Heard {
        long boot;
        long number;
        long applied;
        long windowBytes = Long.MAX_VALUE;
        long budgetBytes = Long.MAX_VALUE;
    }

    private final Parts parts;
    private final Context context;
    private final Roster roster;
    private final Host host;
    private final Pace pace;
    private final Reporter reporter;
    private final long boot;
    private final long found;
    private final Slots<Heard> heard = new Slots<>();
    private final Set<MemberId> wanted = new LinkedHashSet<>();
    private boolean wholeWanted;
    private long sentNanos;
    private long dueNanos;

    Reports(Parts parts, Host host, Pace pace, Progress initial, long boot) {
        this.parts = parts;
        this.context = parts.context;
        this.roster = parts.roster;
        this.host = host;
        this.pace = pace;
        this.boot = boot;
        found = boot == 0 ? 0 : initial.last;
        reporter = new Reporter(context.tuning(), initial);
        parts.table.progress(parts.own, initial.delivered, initial.last);
        roster.others().forEach(peer -> wanted.add(peer.id));
    }

    long deadlineNanos() {
        return dueNanos;
    }

    long deliveredTotal() {
        return reporter.progress().total();
    }

    /** Returns the start of a durable peer whose reports are being taken. */
    long bootOf(Peer peer) {
        return heardFrom(peer).boot;
    }

    long smallestWindowBytes() {
        long smallest = context.tuning().sendWindowBytes();
        for (Heard each : heard.all()) {
            smallest = Math.min(smallest, each.windowBytes);
        }
        return smallest;
    }

    long smallestBudgetBytes() {
        long smallest = context.tuning().retentionBudgetBytes();
        for (Heard each : heard.all()) {
            smallest = Math.min(smallest, each.budgetBytes);
        }
        return smallest;
    }

    void forget(Peer peer) {
        heard.put(peer.stream.slot, null);
    }

    void sendSoon(long nowNanos) {
        dueNanos = Math.min(dueNanos, Math.max(nowNanos, sentNanos + pace.promptNanos()));
    }

    void onProgress(long nowNanos, Progress progress) {
        parts.table.progress(parts.own, progress.delivered, progress.last);
        if (reporter.update(progress)) {
            send(nowNanos);
        }
    }

    void send(long nowNanos) {
        Wire.Report.Builder report = describe(reporter.next(wholeWanted), nowNanos);
        report.addAllWanted(Ids.of(wanted));
        parts.fetcher.describe(report);
        wanted.clear();
        wholeWanted = false;
        sentNanos = nowNanos;
        dueNanos = nowNanos + context.tuning().reportPeriodNanos();
        if (!roster.addresses().isEmpty()) {
            parts.output.broadcast(roster.addresses(), frame(report), Lane.CONTROL);
        }
    }

    /** Returns a durable member whose report shows that it has gone back in time, if this is such a report. */
    @Nullable
    Peer onReport(long nowNanos, Peer from, String address, Wire.Report report) {
        Peer origin = report.hasOrigin() ? roster.find(Ids.member(report.getOrigin())) : from;
        if (origin == null || origin.isCutOff() || roster.isSelf(origin)) {
            return null;
        }
        Heard before = heardFrom(origin);
        int age = report.getBoot() == before.boot
                ? Long.compare(Ids.sequence(report.getNumber()), before.number)
                : Long.compare(report.getBoot(), before.boot);
        if (age < 0) {
            return null;
        }
        long last = Ids.sequence(report.getLast());
        Map<MemberId, Long> entries = entries(report);
        if (report.getBoot() != before.boot) {
            if (hasForgotten(origin, report, entries)) {
                return origin;
            }
            before.boot = report.getBoot();
            before.applied = 0;
        }
        if (age > 0) {
            roster.move(origin, report.hasOrigin() ? Ids.address(report.getAddress()) : address);
            parts.reachability.onReport(origin, from, report, nowNanos);
            before.number = report.getNumber();
            parts.fetcher.claim(nowNanos, origin.stream, last);
            answer(nowNanos, origin, report);
            forward(origin, from, report);
        }
        if (report.getNumber() <= before.applied) {
            return null;
        }
        if (report.getSince() > before.applied) {
            wanted.add(origin.id);
            sendSoon(nowNanos);
        } else if (report.getSince() != 0 || inferDeparted(entries)) {
            apply(nowNanos, origin, report, entries);
        }
        return null;
    }

    private void apply(long nowNanos, Peer origin, Wire.Report report, Map<MemberId, Long> entries) {
        Heard state = heardFrom(origin);
        state.applied = report.getNumber();
        if (report.getSendWindow() > 0 && report.getRetentionBudget() > 0) {
            state.windowBytes = report.getSendWindow();
            state.budgetBytes = report.getRetentionBudget();
        }
        parts.table.report(parts.table.row(origin.stream), entries, report.getLast());
        entries.forEach((member, sequence) -> {
            Stream stream = parts.streams.find(member);
            if (stream != null) {
                parts.fetcher.claim(nowNanos, stream, sequence);
            }
        });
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

    /** An old copy of a data directory would use published numbers again, or need events that are long trimmed. */
    private boolean hasForgotten(Peer origin, Wire.Report report, Map<MemberId, Long> entries) {
        if (origin.stream.boot() < report.getBoot() && origin.stream.ordered() > report.getFound()) {
            return true;
        }
        for (Stream stream : parts.streams.all()) {
            if (entries.getOrDefault(stream.id, Long.MAX_VALUE) < stream.stable()) {
                return true;
            }
        }
        return false;
    }

    private void answer(long nowNanos, Peer origin, Wire.Report report) {
        if (report.getWantedList().contains(parts.signer.member())) {
            if (origin.contact.hearsMe()) {
                parts.output.send(origin.address(), frame(describe(reporter.repeatWhole(), nowNanos)), Lane.CONTROL);
            } else {
                wholeWanted = true;
                sendSoon(nowNanos);
            }
        }
        for (Wire.Fetch fetch : report.getFetchesList()) {
            if (fetch.getHolder().equals(parts.signer.member())) {
                parts.forwarder.onFetch(origin, fetch);
            }
        }
    }

    private void forward(Peer origin, Peer from, Wire.Report report) {
        int stride = Math.max(1, roster.others().size() / VOLUNTEERS);
        boolean volunteers = (report.getNumber() + parts.own.slot) % stride == 0;
        byte[] frame = null;
        for (Peer deaf : origin.contact.deaf()) {
            if (!deaf.equals(from)
                    && deaf.contact.hearsMe()
                    && (volunteers || origin.contact.relayedTo().contains(deaf))) {
                if (frame == null) {
                    Wire.Report.Builder signed =
                            report.toBuilder().setOrigin(Ids.of(origin.id)).setAddress(origin.address());
                    frame = parts.signer.frame(each -> each.setReport(signed));
                }
                parts.output.send(deaf.address(), frame, Lane.CONTROL);
                context.count(Counter.FORWARDED_REPORTS);
            }
        }
    }

    private Wire.Report.Builder describe(Wire.Report.Builder report, long nowNanos) {
        parts.reachability.describe(report);
        return report.addAllJoining(Ids.of(parts.sponsor.joining(nowNanos)))
                .setRestored(host.restoredBytes())
                .setBoot(boot)
                .setFound(found);
    }

    private byte[] frame(Wire.Report.Builder report) {
        byte[] frame = parts.signer.frame(each -> each.setReport(report));
        context.count(Counter.SENT_REPORTS);
        context.counters().add(Counter.SENT_REPORT_BYTES, frame.length);
        return frame;
    }

    private Heard heardFrom(Peer peer) {
        Heard known = heard.find(peer.stream.slot);
        if (known == null) {
            known = new Heard();
            heard.put(peer.stream.slot, known);
        }
        return known;
    }

    private static Map<MemberId, Long> entries(Wire.Report report) {
        Malformed.unless(report.getDeliveredCount() <= Limits.SLOTS, "a report that names too many members");
        Map<MemberId, Long> entries = new LinkedHashMap<>();
        for (Wire.Position position : report.getDeliveredList()) {
            entries.put(Ids.member(position.getMember()), Ids.sequence(position.getSequence()));
        }
        return entries;
    }
}
