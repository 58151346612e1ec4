package dev.hasse.causal.internal.member;

import dev.hasse.causal.internal.support.Context;
import dev.hasse.causal.internal.wire.ControlQueue;
import dev.hasse.causal.internal.wire.Fragmenter;
import dev.hasse.causal.internal.wire.FrameWriter;
import dev.hasse.causal.internal.wire.Pacer;
import dev.hasse.causal.internal.wire.Reassembler;
import dev.hasse.spi.Endpoint;
import java.util.function.LongSupplier;

/** The member's end of its links: frames out through the two lanes, and fragments and marks in. It outlasts resets. */
record Links(FrameWriter writer, Fragmenter data, Pacer pacer, ControlQueue control, Reassembler reassembler) {
    static Links of(Context context, Endpoint endpoint, LongSupplier clock) {
        FrameWriter writer = new FrameWriter(endpoint, context.counters());
        ControlQueue control = new ControlQueue();
        Pacer pacer = new Pacer(context.config(), control);
        return new Links(
                writer, new Fragmenter(writer, pacer, clock), pacer, control, new Reassembler(context.config()));
    }
}
