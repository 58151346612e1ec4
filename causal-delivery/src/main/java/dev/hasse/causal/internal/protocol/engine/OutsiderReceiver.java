package dev.hasse.causal.internal.protocol.engine;

import dev.hasse.causal.internal.protocol.join.Sponsor;
import dev.hasse.causal.internal.protocol.merge.Expulsion;
import dev.hasse.causal.internal.protocol.merge.MergeDetector;
import dev.hasse.causal.internal.protocol.merge.SplitBrain;
import dev.hasse.causal.internal.protocol.view.RemovalNotifier;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.Incoming;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.MemberId;

/** Handles the frames that cross the edge of the view: from newcomers, removed members and other groups. */
final class OutsiderReceiver {
    private final EngineState state;
    private final Sponsor sponsor;
    private final MergeDetector mergeDetector;
    private final RemovalNotifier removalNotifier;
    private final SplitBrain splitBrain;

    OutsiderReceiver(
            EngineState state,
            Sponsor sponsor,
            MergeDetector mergeDetector,
            RemovalNotifier removalNotifier,
            SplitBrain splitBrain) {
        this.state = state;
        this.sponsor = sponsor;
        this.mergeDetector = mergeDetector;
        this.removalNotifier = removalNotifier;
        this.splitBrain = splitBrain;
    }

    void fromNewcomer(long nowNanos, String from, MemberId newcomer, Wire.Frame frame) {
        if (frame.hasJoinRequest()) {
            sponsor.onRequest(nowNanos, Ids.address(from), newcomer, frame.getJoinRequest(), mayAdmit());
        } else if (frame.hasProbe()
                && !frame.getProbe().getIsAnswer()
                && (!frame.getProbe().getDirect()
                        || mergeDetector.descendsFrom(frame.getProbe().getFormerLineage()))) {
            offer(from);
        }
    }

    void offer(String address) {
        mergeDetector.offer(address, mayAdmit() && sponsor.hasRoom());
    }

    /** A side that yields would give a newcomer a state that is to go, and take back the members that have moved. */
    private boolean mayAdmit() {
        return state.is(EngineState.Mode.MEMBER) && !splitBrain.isYielding();
    }

    void fromRemoved(long nowNanos, String from, MemberId sender, Wire.Frame frame) {
        if (frame.hasReport()) {
            removalNotifier.onReport(from, sender);
        } else if (frame.hasRemoved() && frame.getRemoved().getMember().equals(Ids.of(sender))) {
            removalNotifier.onAcknowledged(sender);
        } else if ((frame.hasRemoved() || frame.hasProbe()) && state.isActive()) {
            mergeDetector.onStranger(nowNanos, from);
        }
    }

    void fromStranger(long nowNanos, String from, Wire.Frame frame) {
        if (frame.hasProbe() && !frame.getProbe().getDirect()) {
            mergeDetector.onFoundThroughSeeds(nowNanos, from);
        }
        if (state.isActive()) {
            mergeDetector.onStranger(nowNanos, from);
        }
    }

    void onMergeFrame(long nowNanos, String from, Incoming.Identified incoming, Wire.Frame frame) {
        if (!state.isActive()) {
            return;
        }
        if (frame.hasQuery()) {
            mergeDetector.onQuery(nowNanos, from, incoming.lineage(), incoming.sender(), frame.getQuery());
            return;
        }
        Expulsion expulsion = mergeDetector.onPartitionInfo(
                nowNanos, from, incoming.lineage(), incoming.sender(), frame.getPartitionInfo());
        if (expulsion != null) {
            state.expel(expulsion);
        }
    }
}
