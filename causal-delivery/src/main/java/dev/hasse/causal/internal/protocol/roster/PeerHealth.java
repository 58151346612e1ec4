package dev.hasse.causal.internal.protocol.roster;

import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.MemberId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How well one peer is heard from here, and what its latest report says of how it hears the others. */
public final class PeerHealth {
    boolean reachable = true;
    boolean direct = true;
    boolean stalled;

    /** Its sponsor vouches for it while its snapshot is moving; it has sent no report of its own. */
    boolean joining;

    /** It has said that it is closing, its connection has ended, or it has been silent for a while. */
    boolean away;

    /** An event has waited longer than maxLag for it, and it has yet to catch up. */
    boolean lagging;

    boolean slow;
    boolean slowListener;
    long laggingNanos;

    /** When events or part of a frame last came from it. */
    long dataNanos;

    long heardNanos;
    long directNanos;
    long progressNanos;
    long troubleNanos;
    long disconnectedNanos;

    @Nullable
    Peer via;

    long viaNanos;
    long total;
    long restored;

    List<Wire.Report.Link> links = List.of();
    Set<MemberId> unreachableThere = Set.of();
    Set<MemberId> stalledThere = Set.of();
    boolean hearsMe = true;
    boolean hasOpenRemovals;

    /** The peers that do not hear this one directly. */
    final Set<Peer> notHeardBy = new LinkedHashSet<>();

    /** Those of them that want its events forwarded by this member. */
    final Set<Peer> relayedTo = new LinkedHashSet<>();

    final FaultLog faultLog = new FaultLog();
    final FaultLog slownessLog = new FaultLog();

    public boolean isReachable() {
        return reachable;
    }

    public boolean isDirect() {
        return direct;
    }

    public boolean isStalled() {
        return stalled;
    }

    public boolean isSlow() {
        return slow;
    }

    /** Tells whether senders should wait for its deliveries. If not, only retention bounds what is kept for it. */
    public boolean holdsWindow() {
        return !isTroubled() && !away && !lagging && !isRestoring();
    }

    /** Tells whether it is there, with its snapshot, however far behind. */
    public boolean isPresent() {
        return reachable && !away && !joining;
    }

    /** Returns the neighbour that relays its reports and events, if it is not heard directly. */
    public @Nullable Peer via() {
        return via;
    }

    public long dataNanos() {
        return dataNanos;
    }

    public boolean isJoining() {
        return joining;
    }

    public boolean isRestoring() {
        return restored > 0;
    }

    public boolean isTroubled() {
        return !reachable || stalled;
    }

    /** Tells whether this member's frames reach it without a relay, as far as it has said. */
    public boolean hearsMe() {
        return hearsMe;
    }

    public long heardNanos() {
        return heardNanos;
    }

    /** Returns when it was last known to be well. */
    public long wellNanos() {
        return !reachable ? heardNanos : lagging ? Math.min(laggingNanos, progressNanos) : progressNanos;
    }

    public Set<Peer> notHeardBy() {
        return notHeardBy;
    }

    public Set<Peer> relayedTo() {
        return relayedTo;
    }

    /** Returns when it became unreachable or stalled. */
    public long troubleNanos() {
        return troubleNanos;
    }

    /** Tells whether it has reported a delivery, which shows that it has installed its snapshot. */
    public boolean hasDelivered() {
        return total > 0;
    }

    /** Tells whether its latest report showed a removal that had not closed there. Release 0.1 never says so. */
    public boolean hasOpenRemovals() {
        return hasOpenRemovals;
    }

    public boolean findsUnreachable(MemberId member) {
        return unreachableThere.contains(member);
    }

    public boolean findsTroubled(MemberId member) {
        return unreachableThere.contains(member) || stalledThere.contains(member);
    }
}
