package dev.hasse.causal.internal.engine;

import dev.hasse.causal.internal.membership.Evictions;
import dev.hasse.causal.internal.membership.GroupImage;
import dev.hasse.causal.internal.membership.Peer;
import dev.hasse.causal.internal.membership.Prober;
import dev.hasse.causal.internal.membership.Reachability;
import dev.hasse.causal.internal.membership.Removals;
import dev.hasse.causal.internal.membership.Rivals;
import dev.hasse.causal.internal.membership.Roster;
import dev.hasse.causal.internal.membership.Sponsor;
import dev.hasse.causal.internal.model.Context;
import dev.hasse.causal.internal.model.Output;
import dev.hasse.causal.internal.model.Stamp;
import dev.hasse.causal.internal.order.Encoder;
import dev.hasse.causal.internal.order.Orderer;
import dev.hasse.causal.internal.order.Stream;
import dev.hasse.causal.internal.order.Streams;
import dev.hasse.causal.internal.repair.Fetcher;
import dev.hasse.causal.internal.repair.Forwarder;
import dev.hasse.causal.internal.send.Stamper;
import dev.hasse.causal.internal.stability.ReportTable;
import dev.hasse.causal.internal.wire.Signer;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.spi.Lane;
import java.util.function.Consumer;

/** The parts of one incarnation, wired together. */
final class Parts {
    final Context context;
    final Output output;
    final Signer signer;
    final Streams streams;
    final Roster roster;
    final Stream own;
    final Orderer orderer;
    final Encoder encoder;
    final ReportTable table;
    final Reachability reachability;
    final Removals removals;
    final Evictions evictions;
    final Rivals rivals;
    final Prober prober;
    final Sponsor sponsor;
    final Fetcher fetcher;
    final Forwarder forwarder;
    final Stamper stamper;

    Parts(Engine.Setup setup, Orderer.Listener ordering, Sponsor.Powers powers, Runnable wake) {
        context = setup.context();
        output = setup.output();
        GroupImage image = setup.image();
        signer = new Signer(image.lineage(), setup.self());
        streams = new Streams(
                image.layout(), image.peers().stream().map(Peer.Image::stream).toList());
        roster = new Roster(image, streams, setup.self(), setup.address());
        own = roster.self().stream;
        orderer = new Orderer(context, streams, ordering);
        encoder = new Encoder(streams, own, signer);
        table = new ReportTable(streams);
        reachability = new Reachability(context, roster, output);
        removals = new Removals(context, roster, streams, orderer, table);
        evictions = new Evictions(context, roster, streams, table);
        rivals = new Rivals(context, roster, streams, evictions, signer, output);
        prober = new Prober(context, roster, setup.seeds(), signer, output);
        sponsor = new Sponsor(
                context,
                new Sponsor.Parts(roster, streams, evictions, signer, output),
                powers,
                setup.hasApplicationState());
        fetcher = new Fetcher(context, roster, orderer, table, signer, output);
        forwarder = new Forwarder(context, roster, streams, table, signer, output);
        stamper = new Stamper(own, withOwnSlot(setup.clock()), context.tuning(), wake);
    }

    void sendControl(String address, Consumer<Wire.Frame.Builder> body) {
        output.send(address, signer.frame(body), Lane.CONTROL);
    }

    /** A sponsor's clock may date from before the newcomer had a slot. */
    private Stamp withOwnSlot(Stamp clock) {
        if (clock.layout.slotOf(own.id) >= 0) {
            return clock;
        }
        return new Stamp(streams.layout(), clock.valuesIn(streams.layout()), clock.references, false, 0);
    }
}
