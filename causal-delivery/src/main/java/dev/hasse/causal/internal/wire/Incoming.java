package dev.hasse.causal.internal.wire;

import dev.hasse.causal.internal.event.Batch;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.MemberId;

/** A decoded frame. */
public sealed interface Incoming {
    /** A frame that says who sent it. */
    sealed interface Identified extends Incoming {
        long lineage();

        MemberId sender();
    }

    /** A batch, of which the sender vouches for the first {@code limit} events. */
    record Events(long lineage, MemberId sender, Batch batch, int limit) implements Identified {}

    record Control(long lineage, MemberId sender, Wire.Frame frame) implements Identified {}

    record Piece(Wire.Fragment fragment) implements Incoming {}

    record Mark(Wire.Mark mark) implements Incoming {}

    record MarkAck(Wire.MarkAck ack) implements Incoming {}
}
