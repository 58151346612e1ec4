package dev.hasse.causal.internal.membership;

import dev.hasse.causal.internal.model.Context;
import dev.hasse.causal.internal.model.Counter;
import dev.hasse.causal.internal.model.Limits;
import dev.hasse.causal.internal.model.Malformed;
import dev.hasse.causal.internal.model.Output;
import dev.hasse.causal.internal.model.Words;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.MemberId;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Judges who is reachable, who is heard only through a neighbour, and whose listener has stalled. */
public final class Reachability {
    private final Context context;
    private final Roster roster;
    private final Output output;
    private final long suspectNanos;

    /** Short enough for a relay to take over before anyone is suspected. */
    private final long indirectNanos;

    private boolean changed;

    public Reachability(Context context, Roster roster, Output output) {
        this.context = context;
        this.roster = roster;
        this.output = output;
        suspectNanos = context.tuning().suspectAfterNanos();
        indirectNanos = 2 * context.tuning().reportPeriodNanos();
    }

    /** Tells whether anything that this member reports of the others has changed since the last call. */
    public boolean takeChanged() {
        boolean was = changed;
        changed = false;
        return was;
    }

    public void watch(Peer peer, long nowNanos) {
        Contact contact = peer.contact;
        contact.heardNanos = nowNanos;
        contact.directNanos = nowNanos;
        contact.progressNanos = nowNanos;
        contact.troubleNanos = nowNanos;
        contact.disconnectedNanos = nowNanos;
        contact.direct = contact.reachable;
    }

    /** Stops relaying to and for a member that has been cut off. */
    public void forget(Peer peer) {
        for (Peer other : roster.all()) {
            other.contact.deaf.remove(peer);
            other.contact.relayedTo.remove(peer);
        }
        peer.contact.deaf.clear();
        peer.contact.relayedTo.clear();
        changed = true;
    }

    public void onFrame(Peer peer, long nowNanos) {
        peer.contact.directNanos = nowNanos;
        if (!peer.contact.direct) {
            peer.contact.direct = true;
            peer.contact.via = null;
            changed = true;
        }
    }

    /** Takes a report that is new, from its origin or from a neighbour that forwarded it. */
    public void onReport(Peer origin, Peer from, Wire.Report report, long nowNanos) {
        Contact contact = origin.contact;
        readLinks(origin, report.getLinksList());
        contact.stalledThere = Ids.members(report.getStalledList());
        contact.joining = false;
        if (!contact.direct && (contact.via == null || contact.via.equals(from))) {
            changed |= contact.via == null;
            contact.via = from;
            contact.viaNanos = nowNanos;
        }
        boolean progressed = report.getTotal() > contact.total || report.getRestored() > contact.restored;
        contact.total = report.getTotal();
        contact.restored = report.getRestored();
        hear(origin, nowNanos);
        if (progressed && !contact.unreachableThere.contains(roster.self().id)) {
            contact.progressNanos = nowNanos;
        }
        for (MemberId member : Ids.members(report.getJoiningList())) {
            Peer newcomer = roster.find(member);
            if (newcomer != null && !roster.isSelf(newcomer)) {
                vouch(newcomer, nowNanos);
            }
        }
    }

    /** Counts a snapshot that is moving as its receiver's sign of life, and as its progress. */
    public void vouch(Peer newcomer, long nowNanos) {
        newcomer.contact.joining = newcomer.contact.total == 0;
        hear(newcomer, nowNanos);
        newcomer.contact.progressNanos = nowNanos;
    }

    /** Totals count all events, so that one comparison tells whether a member has work to do. */
    public void tick(long nowNanos, long orderedTotal, long deliveredTotal, long restoredBytes) {
        Contact own = roster.self().contact;
        if (deliveredTotal >= orderedTotal || deliveredTotal > own.total || restoredBytes > own.restored) {
            own.progressNanos = nowNanos;
        }
        own.total = deliveredTotal;
        own.restored = restoredBytes;
        own.heardNanos = nowNanos;
        judgeProgress(roster.self(), nowNanos, false);
        for (Peer peer : roster.others()) {
            judgeLink(peer, nowNanos);
            Contact contact = peer.contact;
            if (contact.reachable && nowNanos - contact.heardNanos >= suspectNanos) {
                lose(peer, nowNanos);
            }
            if (contact.reachable) {
                boolean admitsIt = contact.stalledThere.contains(peer.id);
                // A member that none of our reports reach can take nothing from us either.
                boolean deaf = contact.unreachableThere.contains(roster.self().id);
                if (contact.total >= deliveredTotal && !admitsIt && !deaf) {
                    contact.progressNanos = nowNanos;
                }
                // A member that has gone silent is about to be unreachable, which is the better name for it.
                judgeProgress(peer, nowNanos, nowNanos - contact.heardNanos >= indirectNanos);
            }
        }
    }

    public void describe(Wire.Report.Builder report) {
        if (roster.self().contact.stalled) {
            report.addStalled(Ids.of(roster.self().id));
        }
        for (Peer peer : roster.others()) {
            Contact contact = peer.contact;
            if (!contact.direct || !contact.reachable) {
                Wire.Report.Link.Builder link =
                        Wire.Report.Link.newBuilder().setMember(Ids.of(peer.id)).setUnreachable(!contact.reachable);
                if (contact.via != null) {
                    link.setVia(Ids.of(contact.via.id));
                }
                report.addLinks(link);
            }
            if (contact.stalled) {
                report.addStalled(Ids.of(peer.id));
            }
        }
    }

    public Set<MemberId> unreachable() {
        Set<MemberId> unreachable = new TreeSet<>();
        for (Peer peer : roster.all()) {
            if (!peer.contact.reachable) {
                unreachable.add(peer.id);
            }
        }
        return unreachable;
    }

    private void hear(Peer peer, long nowNanos) {
        Contact contact = peer.contact;
        if (!contact.reachable) {
            contact.reachable = true;
            contact.progressNanos = nowNanos;
            contact.faultLog.ended(
                    context, peer.id.name() + " is reachable again after " + Words.time(nowNanos - contact.heardNanos));
            changed = true;
        }
        contact.heardNanos = nowNanos;
    }

    private void lose(Peer peer, long nowNanos) {
        Contact contact = peer.contact;
        if (!contact.stalled) {
            contact.troubleNanos = nowNanos;
        }
        contact.reachable = false;
        contact.stalled = false;
        contact.joining = false;
        changed = true;
        context.count(Counter.SUSPECTED_MEMBERS);
        contact.faultLog.started(
                context,
                nowNanos,
                "%s at %s is unreachable: no report for suspectAfter (%s)"
                        .formatted(peer.id.name(), peer.address, Words.time(suspectNanos)));
    }

    private void judgeLink(Peer peer, long nowNanos) {
        Contact contact = peer.contact;
        long silenceNanos = nowNanos - contact.directNanos;
        if (contact.direct && silenceNanos >= indirectNanos) {
            contact.direct = false;
            changed = true;
        }
        if (contact.via != null && (contact.via.isCutOff() || nowNanos - contact.viaNanos >= indirectNanos)) {
            contact.via = null;
            changed = true;
        }
        // A connection can die without closing, and only silence shows it.
        long deadNanos = suspectNanos - suspectNanos / 3;
        if (silenceNanos >= deadNanos
                && nowNanos - contact.disconnectedNanos >= deadNanos
                && !contact.joining
                && roster.all().stream().noneMatch(other -> isLiveAt(other, peer.address))) {
            contact.disconnectedNanos = nowNanos;
            output.disconnect(peer.address);
        }
    }

    private static boolean isLiveAt(Peer peer, String address) {
        return peer.contact.direct && !peer.isCutOff() && peer.address.equals(address);
    }

    private void judgeProgress(Peer peer, long nowNanos, boolean silent) {
        Contact contact = peer.contact;
        boolean stalled = nowNanos - contact.progressNanos >= suspectNanos;
        if (stalled == contact.stalled || (stalled && silent)) {
            return;
        }
        contact.stalled = stalled;
        changed = true;
        if (stalled) {
            contact.troubleNanos = nowNanos;
            context.count(Counter.STALLED_MEMBERS);
            contact.faultLog.started(
                    context,
                    nowNanos,
                    "%s is stalled: it has had messages to deliver and made no progress for suspectAfter (%s)"
                            .formatted(peer.id.name(), Words.time(suspectNanos)));
        } else {
            contact.faultLog.ended(context, peer.id.name() + " is making progress again");
        }
    }

    private void readLinks(Peer reporter, List<Wire.Report.Link> links) {
        Contact contact = reporter.contact;
        if (links.equals(contact.links)) {
            return;
        }
        Malformed.unless(links.size() <= Limits.SLOTS, "too many links");
        for (Peer peer : roster.all()) {
            peer.contact.deaf.remove(reporter);
            peer.contact.relayedTo.remove(reporter);
        }
        Set<MemberId> unreachable = new HashSet<>();
        boolean allKnown = true;
        contact.hearsMe = true;
        for (Wire.Report.Link link : links) {
            MemberId member = Ids.member(link.getMember());
            Peer unheard = roster.find(member);
            if (link.getUnreachable()) {
                unreachable.add(member);
            }
            if (unheard == null) {
                allKnown = false;
            } else if (roster.isSelf(unheard)) {
                contact.hearsMe = false;
            } else if (!unheard.isCutOff()) {
                unheard.contact.deaf.add(reporter);
                if (link.hasVia() && Ids.member(link.getVia()).equals(roster.self().id)) {
                    unheard.contact.relayedTo.add(reporter);
                }
            }
        }
        contact.unreachableThere = unreachable;
        // Links to a member that is not known yet must be read again next time.
        contact.links = allKnown ? links : List.of(Wire.Report.Link.getDefaultInstance());
    }
}
