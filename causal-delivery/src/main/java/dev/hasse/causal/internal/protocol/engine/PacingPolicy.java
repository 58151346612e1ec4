package dev.hasse.causal.internal.protocol.engine;

import dev.hasse.causal.internal.event.Capability;
import dev.hasse.causal.internal.protocol.roster.Peer;
import dev.hasse.causal.internal.protocol.roster.Roster;
import dev.hasse.causal.internal.wire.Pacer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Tells the pacer which links to pace, and for which of them a broker's broadcast waits. */
final class PacingPolicy {
    private final Roster roster;
    private final FlowControl flow;
    private final Pacer pacer;
    private List<Peer> pacedFor = List.of();

    PacingPolicy(Roster roster, FlowControl flow, Pacer pacer) {
        this.roster = roster;
        this.flow = flow;
        this.pacer = pacer;
    }

    @SuppressWarnings("ReferenceEquality") // The roster makes a new list at each change, and this runs for every batch.
    void applyIfViewChanged() {
        if (pacedFor != roster.others()) {
            apply();
        }
    }

    /** A broker's broadcasts must not wait for a member that has left the window. Returns true if one has. */
    boolean applyIfHealthChanged() {
        boolean changed = flow.takeChanged();
        if (changed) {
            apply();
        }
        return changed;
    }

    void apply() {
        pacedFor = roster.others();
        Map<String, Boolean> addresses = new LinkedHashMap<>();
        for (Peer peer : pacedFor) {
            // A member that is heard only through a neighbour may well hear this one, but its answers cannot come back.
            if (peer.announcement().has(Capability.MARKS)
                    && peer.health.via() == null
                    && peer.equals(roster.at(peer.address()))) {
                addresses.put(peer.address(), flow.isInWindow(peer) && !flow.isCatchingUp(peer));
            }
        }
        pacer.pace(addresses);
    }

    void stop() {
        pacer.pace(Map.of());
    }
}
