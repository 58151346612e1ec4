package dev.hasse.causal.internal.protocol.join;

import dev.hasse.causal.internal.support.Context;
import dev.hasse.causal.internal.support.Formats;
import dev.hasse.causal.internal.wire.ControlQueue;
import dev.hasse.causal.internal.wire.FrameFactory;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Wire;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** One attempt to join: one incarnation, asking one sponsor for the chunks of one snapshot. */
final class Download {

    final FrameFactory frames;
    final Offer offer;
    final String address;
    final IncomingSnapshot snapshot;
    long heardNanos;
    boolean admitted;

    private final Context context;
    private final ControlQueue control;
    private final Wire.JoinRequest terms;
    private final Map<Integer, Wire.Chunk> early = new HashMap<>();
    private int next;
    private int askedThrough;
    private long receivedBytes;
    private long produced;
    private int silentRetries;

    /** @param terms what every request says, but for the sponsor */
    Download(
            Context context,
            ControlQueue control,
            FrameFactory frames,
            Offer offer,
            IncomingSnapshot snapshot,
            Wire.JoinRequest terms) {
        this.context = context;
        this.control = control;
        this.frames = frames;
        this.offer = offer;
        this.address = offer.address();
        this.snapshot = snapshot;
        this.terms = terms;
    }

    /**
     * Lets the sponsor hear from the newcomer, and asks again for what is missing after 2, 4, 8 and so on silent
     * retries. On a slow link, asking every time would queue copies faster than they could arrive.
     */
    void retry() {
        silentRetries++;
        boolean askAgain = silentRetries > 1 && Integer.bitCount(silentRetries) == 1;
        ask(askAgain ? next : askedThrough);
    }

    /** Returns true if the sponsor has written more since its last answer. */
    boolean onProduced(long bytes) {
        boolean grew = bytes > produced;
        produced = Math.max(produced, bytes);
        admitted |= grew;
        return grew;
    }

    /** Tells whether the sponsor has said that it has more than has arrived. */
    boolean isChunkDue() {
        return produced > receivedBytes;
    }

    /** Returns true once the snapshot is whole. */
    boolean onChunk(Wire.Chunk chunk) throws IOException {
        admitted = true;
        if (chunk.getIndex() < next || chunk.getIndex() >= askedThrough) {
            return false;
        }
        early.put(chunk.getIndex(), chunk);
        for (Wire.Chunk inOrder = early.remove(next); inOrder != null; inOrder = early.remove(next)) {
            long limit = context.config().maxSnapshotBytes();
            receivedBytes += inOrder.getData().size();
            if (receivedBytes > limit) {
                throw new IOException("the snapshot is larger than maxSnapshotSize (" + Formats.size(limit) + ")");
            }
            snapshot.append(inOrder.getData());
            next++;
            silentRetries = 0;
            if (inOrder.getLast()) {
                return true;
            }
        }
        askForMore();
        return false;
    }

    /** Asks for the next chunks once half of those in flight have come, unless storing them has fallen behind. */
    void askForMore() {
        if (admitted && askedThrough - next <= Sponsor.CHUNKS_IN_FLIGHT / 2 && !snapshot.isBacklogged()) {
            ask(askedThrough);
        }
    }

    /** Lets the sponsor free the snapshot. */
    void finish() {
        send(request().setFinished(true));
    }

    void abandon() {
        send(request().setAbandoned(true));
        snapshot.discard();
    }

    private void ask(int from) {
        Wire.JoinRequest.Builder request = request();
        if (!snapshot.isBacklogged()) {
            askedThrough = next + Sponsor.CHUNKS_IN_FLIGHT;
        }
        for (int index = from; index < askedThrough; index++) {
            if (!early.containsKey(index)) {
                request.addChunks(index);
            }
        }
        send(request);
    }

    private Wire.JoinRequest.Builder request() {
        Wire.JoinRequest.Builder request = terms.toBuilder().setSponsor(Ids.of(offer.sponsor()));
        return admitted ? request.clearAnnouncement().clearRequired() : request;
    }

    private void send(Wire.JoinRequest.Builder request) {
        control.send(address, frames.frame(frame -> frame.setJoinRequest(request)));
    }
}
