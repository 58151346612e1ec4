package dev.hasse.causal.internal.protocol.roster;

import dev.hasse.causal.internal.support.Context;
import dev.hasse.causal.internal.support.Counter;
import dev.hasse.causal.internal.support.Formats;
import dev.hasse.causal.internal.support.Limits;
import dev.hasse.causal.internal.support.Malformed;
import dev.hasse.causal.internal.wire.ControlQueue;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.MemberId;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Judges who is reachable, who is heard only through a neighbour, and whose listener has stalled. */
public final class FailureDetector {
    private final Context context;
    private final Roster roster;
    private final ControlQueue control;
    private final long suspectNanos;

    /** Short enough for a relay to take over before anyone is suspected. */
    private final long indirectNanos;

    /** How long a silent member holds senders up. With the time to the next tick, that is under half of suspectAfter. */
    private final long awayNanos;

    private boolean changed;
    private boolean awayChanged;
    private boolean closing;
    private boolean partReceived;
    private boolean receiving;

    public FailureDetector(Context context, Roster roster, ControlQueue control) {
        this.context = context;
        this.roster = roster;
        this.control = control;
        suspectNanos = context.config().suspectAfterNanos();
        indirectNanos = 2 * context.config().reportPeriodNanos();
        awayNanos = suspectNanos / 20 * 7;
    }

    /** Tells whether anything that this member reports of the others has changed since the last call. */
    public boolean takeChanged() {
        boolean was = changed;
        changed = false;
        return was;
    }

    /** Tells whether a member has gone away or come back since the last call. */
    public boolean takeAwayChanged() {
        boolean was = awayChanged;
        awayChanged = false;
        return was;
    }

    public void watch(Peer peer, long nowNanos) {
        PeerHealth health = peer.health;
        health.heardNanos = nowNanos;
        health.directNanos = nowNanos;
        health.dataNanos = nowNanos - suspectNanos;
        health.progressNanos = nowNanos;
        health.troubleNanos = nowNanos;
        health.disconnectedNanos = nowNanos;
        health.direct = health.reachable;
    }

    /** Stops relaying to and for a member that has been cut off. */
    public void forget(Peer peer) {
        for (Peer other : roster.all()) {
            other.health.notHeardBy.remove(peer);
            other.health.relayedTo.remove(peer);
        }
        peer.health.notHeardBy.clear();
        peer.health.relayedTo.clear();
        changed = true;
    }

    public void onFrame(Peer peer, long nowNanos) {
        peer.health.directNanos = nowNanos;
        if (!peer.health.direct) {
            peer.health.direct = true;
            peer.health.via = null;
            changed = true;
        }
    }

    /** Takes events, or part of a frame, as a sign of life: on a slow link a report may be stuck behind them. */
    public void onData(Peer peer, long nowNanos, boolean whole) {
        onFrame(peer, nowNanos);
        peer.health.dataNanos = nowNanos;
        partReceived |= !whole;
    }

    public void onDisconnected(Peer peer) {
        // A member that is heard through a neighbour is as much there as ever.
        setAway(peer.health, peer.health.away || peer.health.via == null);
    }

    /** Tells the others, from the next report on, not to wait for this member. */
    public void onClosing() {
        closing = true;
    }

    void onLagChanged(Peer peer, long nowNanos) {
        judgeProgress(peer, nowNanos, isSilent(peer, nowNanos));
    }

    /** Takes a report that is new, from its origin or from a neighbour that forwarded it. */
    public void onReport(Peer origin, Peer from, Wire.Report report, long nowNanos) {
        PeerHealth health = origin.health;
        readLinks(origin, report.getLinksList());
        health.stalledThere = Ids.members(report.getStalledList());
        health.joining = false;
        setAway(health, report.getClosing());
        health.slowListener = report.getSlowListener();
        health.hasOpenRemovals = report.getHasOpenRemovals();
        if (!health.direct && (health.via == null || health.via.equals(from))) {
            changed |= health.via == null;
            health.via = from;
            health.viaNanos = nowNanos;
        }
        boolean progressed =
                report.getTotal() > health.total || report.getRestored() > health.restored || report.getReceiving();
        health.total = report.getTotal();
        health.restored = report.getRestored();
        hear(origin, nowNanos);
        if (progressed && !health.unreachableThere.contains(roster.self().id)) {
            health.progressNanos = nowNanos;
        }
        for (MemberId member : Ids.members(report.getJoiningList())) {
            Peer newcomer = roster.find(member);
            if (newcomer != null && !roster.isSelf(newcomer)) {
                extendLiveness(newcomer, nowNanos);
            }
        }
    }

    /** Counts a snapshot that is moving as its receiver's sign of life, and as its progress. */
    public void extendLiveness(Peer newcomer, long nowNanos) {
        newcomer.health.joining = newcomer.health.total == 0;
        hear(newcomer, nowNanos);
        newcomer.health.progressNanos = nowNanos;
    }

    /** Totals count all events, so that one comparison tells whether a member has work to do. */
    public void tick(long nowNanos, long orderedTotal, long deliveredTotal, long restoredBytes) {
        PeerHealth own = roster.self().health;
        if (deliveredTotal >= orderedTotal || deliveredTotal > own.total || restoredBytes > own.restored) {
            own.progressNanos = nowNanos;
        }
        // One large message can take longer than suspectAfter, and meanwhile there is no other progress to show.
        receiving = partReceived && (deliveredTotal >= orderedTotal || deliveredTotal > own.total);
        partReceived = false;
        own.total = deliveredTotal;
        own.restored = restoredBytes;
        own.heardNanos = nowNanos;
        judgeProgress(roster.self(), nowNanos, false);
        for (Peer peer : roster.others()) {
            judgeLink(peer, nowNanos);
            PeerHealth health = peer.health;
            long silenceNanos = silenceNanos(health, nowNanos);
            setAway(health, health.away || silenceNanos >= awayNanos);
            if (health.reachable && silenceNanos >= suspectNanos) {
                lose(peer, nowNanos);
            }
            if (health.reachable) {
                boolean admitsIt = health.stalledThere.contains(peer.id);
                // A member that none of our reports reach can take nothing from us either.
                boolean deaf = health.unreachableThere.contains(roster.self().id);
                if (health.total >= deliveredTotal && !admitsIt && !deaf) {
                    health.progressNanos = nowNanos;
                }
                judgeProgress(peer, nowNanos, isSilent(peer, nowNanos));
            }
        }
    }

    public void describe(Wire.Report.Builder report) {
        report.setHasOpenRemovals(roster.hasOpenRemovals())
                .setClosing(closing)
                .setReceiving(receiving)
                .setSlowListener(roster.self().health.slowListener);
        if (roster.self().health.stalled) {
            report.addStalled(Ids.of(roster.self().id));
        }
        for (Peer peer : roster.others()) {
            PeerHealth health = peer.health;
            if (!health.direct || !health.reachable) {
                Wire.Report.Link.Builder link =
                        Wire.Report.Link.newBuilder().setMember(Ids.of(peer.id)).setUnreachable(!health.reachable);
                if (health.via != null) {
                    link.setVia(Ids.of(health.via.id));
                }
                report.addLinks(link);
            }
            if (health.stalled) {
                report.addStalled(Ids.of(peer.id));
            }
        }
    }

    public Set<MemberId> unreachable() {
        Set<MemberId> unreachable = new TreeSet<>();
        for (Peer peer : roster.all()) {
            if (!peer.health.reachable) {
                unreachable.add(peer.id);
            }
        }
        return unreachable;
    }

    private void setAway(PeerHealth health, boolean away) {
        awayChanged |= away != health.away;
        health.away = away;
    }

    /** Data stands in for reports only up to evictAfter, since nothing becomes stable without them. */
    private long silenceNanos(PeerHealth health, long nowNanos) {
        long unreportedNanos = nowNanos - health.heardNanos;
        return unreportedNanos >= context.config().evictAfterNanos()
                ? unreportedNanos
                : Math.min(unreportedNanos, nowNanos - health.dataNanos);
    }

    /** A member that has gone silent is about to be unreachable, which is a better name for it than stalled. */
    private boolean isSilent(Peer peer, long nowNanos) {
        return !roster.isSelf(peer) && nowNanos - peer.health.heardNanos >= indirectNanos;
    }

    private void hear(Peer peer, long nowNanos) {
        PeerHealth health = peer.health;
        if (!health.reachable) {
            health.reachable = true;
            health.progressNanos = nowNanos;
            // One that flaps between unreachable and lagging is in trouble throughout.
            health.stalled = health.lagging;
            health.laggingNanos = nowNanos;
            health.faultLog.ended(
                    context,
                    peer.id.name() + " is reachable again after " + Formats.time(nowNanos - health.heardNanos));
            changed = true;
        }
        health.heardNanos = nowNanos;
    }

    private void lose(Peer peer, long nowNanos) {
        PeerHealth health = peer.health;
        if (!health.stalled) {
            health.troubleNanos = nowNanos;
        }
        health.reachable = false;
        health.stalled = false;
        health.slow = false;
        health.joining = false;
        changed = true;
        context.count(Counter.SUSPECTED_MEMBERS);
        health.faultLog.started(
                context,
                nowNanos,
                "%s at %s is unreachable: no report for suspectAfter (%s)"
                        .formatted(peer.id.name(), peer.address, Formats.time(suspectNanos)));
    }

    private void judgeLink(Peer peer, long nowNanos) {
        PeerHealth health = peer.health;
        long silenceNanos = nowNanos - health.directNanos;
        if (health.direct && silenceNanos >= indirectNanos) {
            health.direct = false;
            changed = true;
        }
        if (health.via != null && (health.via.isCutOff() || nowNanos - health.viaNanos >= indirectNanos)) {
            health.via = null;
            changed = true;
        }
        // A connection can die without closing, and only silence shows it.
        long deadNanos = suspectNanos - suspectNanos / 3;
        if (silenceNanos >= deadNanos
                && nowNanos - health.disconnectedNanos >= deadNanos
                && !health.joining
                && roster.all().stream().noneMatch(other -> isLiveAt(other, peer.address))) {
            health.disconnectedNanos = nowNanos;
            control.disconnect(peer.address);
        }
    }

    private static boolean isLiveAt(Peer peer, String address) {
        return peer.health.direct && !peer.isCutOff() && peer.address.equals(address);
    }

    private void judgeProgress(Peer peer, long nowNanos, boolean silent) {
        PeerHealth health = peer.health;
        boolean stuck = nowNanos - health.progressNanos >= suspectNanos;
        boolean stalled = stuck || health.lagging;
        if (stalled == health.stalled || (stalled && silent)) {
            return;
        }
        health.stalled = stalled;
        changed = true;
        if (stalled) {
            health.troubleNanos = nowNanos;
            context.count(Counter.STALLED_MEMBERS);
            health.faultLog.started(
                    context,
                    nowNanos,
                    peer.id.name() + " is stalled: "
                            + (stuck
                                    ? "it has had messages to deliver and made no progress for suspectAfter ("
                                            + Formats.time(suspectNanos) + ")"
                                    : "a message has waited maxLag ("
                                            + Formats.time(context.config().maxLagNanos())
                                            + ") for it, so senders go on without it"));
        } else {
            health.faultLog.ended(context, peer.id.name() + " is making progress again");
        }
    }

    private void readLinks(Peer reporter, List<Wire.Report.Link> links) {
        PeerHealth health = reporter.health;
        if (links.equals(health.links)) {
            return;
        }
        Malformed.unless(links.size() <= Limits.SLOTS, "too many links");
        for (Peer peer : roster.all()) {
            peer.health.notHeardBy.remove(reporter);
            peer.health.relayedTo.remove(reporter);
        }
        Set<MemberId> unreachable = new HashSet<>();
        boolean allKnown = true;
        health.hearsMe = true;
        for (Wire.Report.Link link : links) {
            MemberId member = Ids.member(link.getMember());
            Peer unheard = roster.find(member);
            if (link.getUnreachable()) {
                unreachable.add(member);
            }
            if (unheard == null) {
                allKnown = false;
            } else if (roster.isSelf(unheard)) {
                health.hearsMe = false;
            } else if (!unheard.isCutOff()) {
                unheard.health.notHeardBy.add(reporter);
                if (link.hasVia() && Ids.member(link.getVia()).equals(roster.self().id)) {
                    unheard.health.relayedTo.add(reporter);
                }
            }
        }
        health.unreachableThere = unreachable;
        // Links to a member that is not known yet must be read again next time.
        health.links = allKnown ? links : List.of(Wire.Report.Link.getDefaultInstance());
    }
}
