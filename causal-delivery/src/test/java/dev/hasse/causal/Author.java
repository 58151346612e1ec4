package dev.hasse.causal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.Message;
import dev.hasse.causal.internal.model.Batch;
import dev.hasse.causal.internal.model.Context;
import dev.hasse.causal.internal.model.Counters;
import dev.hasse.causal.internal.model.Departed;
import dev.hasse.causal.internal.model.Draft;
import dev.hasse.causal.internal.model.Layout;
import dev.hasse.causal.internal.model.Letter;
import dev.hasse.causal.internal.model.Malformed;
import dev.hasse.causal.internal.model.Span;
import dev.hasse.causal.internal.model.Stamp;
import dev.hasse.causal.internal.model.Tuning;
import dev.hasse.causal.internal.order.Encoder;
import dev.hasse.causal.internal.order.Orderer;
import dev.hasse.causal.internal.order.Stream;
import dev.hasse.causal.internal.order.Streams;
import dev.hasse.causal.internal.send.Stamper;
import dev.hasse.causal.internal.wire.Codec;
import dev.hasse.causal.internal.wire.Signer;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.helpers.NOPLogger;

/** One member's real stamping, encoding and ordering code, with the test choosing what it receives and when. */
final class Author implements Orderer.Listener {
    private static final long PLENTY = 1L << 40;
    private static final Tuning TUNING = new Tuning(1, 1, 1, 1, 1, PLENTY, PLENTY, 1 << 20, 1);

    final List<Message> delivered = new ArrayList<>();

    private final Streams streams;
    private final Stream own;
    private final Orderer orderer;
    private final Encoder encoder;
    private final Stamper stamper;

    Author(List<MemberId> members, MemberId self) {
        Layout layout = new Layout(members.toArray(new MemberId[0]), Departed.NONE);
        Stamp zero = Stamp.of(layout, new long[members.size()]);
        streams = new Streams(
                layout, members.stream().map(id -> Stream.Image.empty(id, zero)).toList());
        own = streams.find(self);
        orderer =
                new Orderer(new Context("g", self.name(), TUNING, new Counters(), NOPLogger.NOP_LOGGER), streams, this);
        encoder = new Encoder(streams, own, new Signer(7, self));
        stamper = new Stamper(own, zero, TUNING, () -> {});
        stamper.setAccess(Stamper.Access.EVERYONE);
    }

    Event write(String text) {
        return stamper.send(text.getBytes(UTF_8), null, false);
    }

    /** Returns the frame of what has been written since the last call. */
    byte[] encode() {
        Draft draft = stamper.takeOutbox().get(0);
        Batch batch = encoder.encode(draft);
        orderer.append(own, batch, draft.copyStamps());
        return batch.frame;
    }

    void receive(byte[] frame) {
        Batch batch = Codec.decodeBatch(frame);
        orderer.accept(0, streams.find(batch.origin), batch, batch.count());
    }

    @Override
    public void onOrdered(Stream stream, Span span) {
        stamper.beginDelivery(span, span.from);
        for (int index = span.from; index < span.to; index++) {
            stamper.hand(index);
            delivered.add(new Letter(span, index));
        }
        stamper.endDelivery(span, span.from, span.to);
    }

    @Override
    public void onWaiting(Stream stream, EventId missing) {}

    @Override
    public void onMalformed(Stream stream, Malformed problem) {
        throw problem;
    }
}
