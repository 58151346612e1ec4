package dev.hasse.causal.internal.protocol.roster;

import dev.hasse.causal.internal.event.Announcement;
import dev.hasse.causal.internal.event.Change;
import dev.hasse.causal.internal.event.Holdings;
import dev.hasse.causal.internal.event.Span;
import dev.hasse.causal.internal.protocol.order.SenderStream;
import dev.hasse.causal.internal.protocol.order.SenderStreams;
import dev.hasse.causal.internal.support.Limits;
import dev.hasse.causal.internal.support.Malformed;
import dev.hasse.causal.internal.support.SlotMap;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** The members, as the events ordered here have made them. */
public final class Roster {
    private final long lineage;
    private final SenderStreams streams;
    private final SlotMap<Peer> peers = new SlotMap<>();
    private final Peer self;

    /** See {@link GroupImage#past}. */
    private final Map<MemberId, Holdings.Held> past;

    private boolean carriedMessages;
    private boolean namesakes;
    private List<Peer> others = List.of();
    private List<Peer> removed = List.of();
    private List<String> addresses = List.of();
    private Map<String, Peer> byAddress = Map.of();

    public Roster(GroupImage image, SenderStreams streams, MemberId selfId, String ownAddress) {
        this.lineage = image.lineage();
        this.carriedMessages = image.carriedMessages();
        this.streams = streams;
        past = new LinkedHashMap<>(image.past().bySender());
        for (Peer.Image each : image.peers()) {
            SenderStream stream =
                    Objects.requireNonNull(streams.find(each.stream().id()));
            Peer peer = new Peer(stream, each.address(), each.admission(), each.announcement());
            peer.removals.addAll(each.removals());
            peer.forcedOut = each.forcedOut();
            peer.health.reachable = !each.unreachable();
            if (!each.removals().isEmpty()) {
                stream.cutOff();
            }
            if (each.closed()) {
                stream.close();
            }
            peers.put(stream.slot, peer);
        }
        self = peers.get(streams.layout().slotOf(selfId));
        self.address = ownAddress;
        self.health.reachable = true;
        refresh();
    }

    public GroupImage image() {
        return new GroupImage(
                lineage,
                carriedMessages,
                streams.layout(),
                all().stream().map(Peer::image).toList(),
                new Holdings(past));
    }

    /** Returns what this state holds, with each present sender's stream taken up to a position. */
    public Holdings holdings(ToLongFunction<SenderStream> position) {
        Map<MemberId, Holdings.Held> held = new LinkedHashMap<>(past);
        for (SenderStream stream : streams.all()) {
            held.put(stream.id, stream.heldThrough(position.applyAsLong(stream)));
        }
        return new Holdings(held);
    }

    public boolean hasOpenRemovals() {
        return removed.stream().anyMatch(peer -> !peer.stream.isClosed());
    }

    public long lineage() {
        return lineage;
    }

    public boolean hasCarriedMessages() {
        return carriedMessages;
    }

    public void onMessage() {
        carriedMessages = true;
    }

    public Peer self() {
        return self;
    }

    public boolean isSelf(Peer peer) {
        return peer.stream.slot == self.stream.slot;
    }

    public List<Peer> all() {
        return peers.all();
    }

    /** Returns the other members that are not cut off. */
    public List<Peer> others() {
        return others;
    }

    /** Returns the other members that are cut off and have not yet departed. */
    public List<Peer> removed() {
        return removed;
    }

    public int viewSize() {
        int size = others.size() + (self.isInView() ? 1 : 0);
        for (Peer peer : removed) {
            size += peer.isInView() ? 1 : 0;
        }
        return size;
    }

    /** Tells whether two members that are not cut off have the same name. */
    public boolean hasNamesakes() {
        return namesakes;
    }

    /** Returns the addresses of {@link #others}. */
    public List<String> addresses() {
        return addresses;
    }

    public @Nullable Peer find(MemberId member) {
        SenderStream stream = streams.find(member);
        return stream == null ? null : of(stream);
    }

    /** Returns the newest of the {@link #others} at an address. */
    public @Nullable Peer at(String address) {
        return byAddress.get(address);
    }

    /** Returns the highest incarnation known of a name, or -1. */
    public long highestIncarnation(String name) {
        return streams.highestIncarnation(name);
    }

    /** Tells whether a member has been removed, and its slot freed. */
    public boolean hasDeparted(MemberId member) {
        return streams.hasDeparted(member);
    }

    public Peer of(SenderStream stream) {
        return peers.get(stream.slot);
    }

    public boolean isAdmissionStable(Peer peer) {
        return peer.admission == null || streams.reaches(peer.admission, SenderStream::stable);
    }

    /** Returns null if that incarnation was admitted before. */
    public @Nullable Peer admit(Change admission, Span span) {
        MemberId newcomer = admission.subject();
        if (streams.find(newcomer) != null || streams.hasDeparted(newcomer)) {
            return null;
        }
        Malformed.unless(all().size() < Limits.SLOTS, "too many members");
        // A sponsor of release 0.1 passes no announcement on, but admits only a member that shares its limit.
        Announcement announcement = admission.announcement().hasKnownLimit()
                ? admission.announcement()
                : Announcement.ofFirstRelease(
                        peers.get(span.origin.slot()).announcement.maxMessageBytes());
        Peer peer = new Peer(
                streams.admit(newcomer, span),
                admission.address(),
                new EventId(span.origin.id(), span.firstSequence()),
                announcement);
        peers.put(peer.stream.slot, peer);
        refresh();
        return peer;
    }

    public void move(Peer peer, String address) {
        if (!peer.address.equals(address)) {
            peer.address = address;
            refresh();
        }
    }

    public void cutOff(Peer peer, EventId removal, boolean needsMajority) {
        peer.forcedOut |= !needsMajority;
        peer.removals.add(removal);
        peer.stream.cutOff();
        refresh();
    }

    public void retire(Peer peer) {
        if (peer.stream.ordered() > 0) {
            past.put(peer.id, peer.stream.heldThrough(peer.stream.ordered()));
        }
        streams.retire(peer.stream);
        peers.put(peer.stream.slot, null);
        refresh();
    }

    private void refresh() {
        others =
                all().stream().filter(peer -> !isSelf(peer) && !peer.isCutOff()).toList();
        removed =
                all().stream().filter(peer -> !isSelf(peer) && peer.isCutOff()).toList();
        Set<String> names = new HashSet<>(Set.of(self.id.name()));
        namesakes = !others.stream().allMatch(peer -> names.add(peer.id.name()));
        byAddress = new HashMap<>();
        for (Peer peer : others) {
            byAddress.merge(
                    peer.address, peer, (one, other) -> one.id.incarnation() > other.id.incarnation() ? one : other);
        }
        // An earlier incarnation of this member may still be listed at its address.
        addresses = others.stream()
                .map(Peer::address)
                .filter(address -> !address.equals(self.address))
                .distinct()
                .toList();
    }
}
