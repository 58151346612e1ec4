package dev.hasse.causal.internal.protocol.engine;

import dev.hasse.causal.internal.protocol.roster.FailureDetector;
import dev.hasse.causal.internal.protocol.roster.Peer;
import dev.hasse.causal.internal.protocol.roster.Roster;
import dev.hasse.causal.internal.support.Context;
import dev.hasse.causal.internal.support.Counter;
import dev.hasse.causal.internal.wire.FrameFactory;
import dev.hasse.causal.internal.wire.Incoming;
import dev.hasse.causal.internal.wire.proto.Wire;

/** Decides by its sender what a frame may do, and passes it to the receiver for its kind. */
final class FrameRouter {
    private final Context context;
    private final Roster roster;
    private final FailureDetector failureDetector;
    private final BatchReceiver batches;
    private final ControlReceiver control;
    private final OutsiderReceiver outsiders;

    FrameRouter(
            Context context,
            Roster roster,
            FailureDetector failureDetector,
            BatchReceiver batches,
            ControlReceiver control,
            OutsiderReceiver outsiders) {
        this.context = context;
        this.roster = roster;
        this.failureDetector = failureDetector;
        this.batches = batches;
        this.control = control;
        this.outsiders = outsiders;
    }

    void onFrame(long nowNanos, String from, Incoming.Identified incoming) {
        Wire.Frame frame =
                incoming instanceof Incoming.Control decoded ? decoded.frame() : Wire.Frame.getDefaultInstance();
        boolean sameLineage = incoming.lineage() == roster.lineage();
        Peer peer = sameLineage ? roster.find(incoming.sender()) : null;
        if (incoming.lineage() == FrameFactory.NO_GROUP) {
            outsiders.fromNewcomer(nowNanos, from, incoming.sender(), frame);
        } else if (peer != null && roster.isSelf(peer)) {
            context.count(Counter.STRANGER_FRAMES);
        } else if (frame.hasQuery() || frame.hasPartitionInfo()) {
            outsiders.onMergeFrame(nowNanos, from, incoming, frame);
        } else if (peer != null && !peer.isCutOff()) {
            if (incoming instanceof Incoming.Events events) {
                failureDetector.onData(peer, nowNanos, true);
                batches.onEvents(nowNanos, peer, events);
            } else {
                failureDetector.onFrame(peer, nowNanos);
                control.onFrame(nowNanos, from, peer, frame);
            }
        } else if (peer != null || (sameLineage && roster.hasDeparted(incoming.sender()))) {
            context.count(Counter.REMOVED_SENDER_FRAMES);
            outsiders.fromRemoved(nowNanos, from, incoming.sender(), frame);
        } else {
            context.count(Counter.STRANGER_FRAMES);
            outsiders.fromStranger(nowNanos, from, frame);
        }
    }
}
