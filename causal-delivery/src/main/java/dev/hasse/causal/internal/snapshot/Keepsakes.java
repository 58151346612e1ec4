package dev.hasse.causal.internal.snapshot;

import com.google.protobuf.ByteString;
import dev.hasse.Message;
import dev.hasse.causal.internal.membership.Ledger;
import dev.hasse.causal.internal.model.Letter;
import dev.hasse.causal.internal.model.Malformed;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Stored;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** What a checkpoint holds before its {@link Cut}: who the member is, and the resets that it has yet to be told of. */
public record Keepsakes(MemberId self, long boot, List<Ledger> ledgers) {
    public void writeTo(OutputStream out) throws IOException {
        Stored.Keepsakes.Builder stored =
                Stored.Keepsakes.newBuilder().setSelf(Ids.of(self)).setBoot(boot);
        for (Ledger ledger : ledgers) {
            stored.addLedgers(toStored(ledger));
        }
        out.write(Cut.VERSION);
        stored.build().writeDelimitedTo(out);
        for (Ledger ledger : ledgers) {
            for (Message message : ledger.messages()) {
                out.write(message.payload());
            }
        }
    }

    public static Keepsakes readFrom(InputStream in) throws IOException {
        Cut.readVersion(in);
        Stored.Keepsakes stored = Cut.present(Stored.Keepsakes.parseDelimitedFrom(in));
        try {
            List<Ledger> ledgers = new ArrayList<>();
            for (Stored.Keepsakes.Ledger ledger : stored.getLedgersList()) {
                ledgers.add(fromStored(ledger, in));
            }
            return new Keepsakes(Ids.member(stored.getSelf()), stored.getBoot(), ledgers);
        } catch (Malformed e) {
            throw new IOException("the checkpoint holds " + e.getMessage(), e);
        }
    }

    private static Stored.Keepsakes.Ledger.Builder toStored(Ledger ledger) throws IOException {
        Stored.Keepsakes.Ledger.Builder stored = Stored.Keepsakes.Ledger.newBuilder()
                .setPrevious(Ids.of(ledger.previous()))
                .setReason(ledger.reason())
                .setLineage(ledger.lineage())
                .setFirstMessage(ledger.firstMessage())
                .setTrimmed(ledger.trimmed())
                .setDelivered(ledger.delivered())
                .setInherited(ledger.inherited());
        ledger.admissions().forEach(admission -> stored.addAdmissions(Ids.of(admission)));
        for (Message message : ledger.messages()) {
            ByteString.Output event = ByteString.newOutput();
            message.event().writeTo(new DataOutputStream(event));
            stored.addMessages(Stored.Keepsakes.Message.newBuilder()
                    .setEvent(event.toByteString())
                    .addAllDestinations(Ids.of(message.destinations().orElse(Set.of())))
                    .setLength(message.payloadBuffer().remaining()));
        }
        return stored;
    }

    private static Ledger fromStored(Stored.Keepsakes.Ledger stored, InputStream in) throws IOException {
        List<Message> messages = new ArrayList<>();
        for (Stored.Keepsakes.Message message : stored.getMessagesList()) {
            messages.add(new Letter(
                    Event.readFrom(new DataInputStream(message.getEvent().newInput())),
                    Cut.readFully(in, message.getLength()),
                    message.getDestinationsCount() == 0 ? null : Ids.members(message.getDestinationsList())));
        }
        return new Ledger(
                Ids.member(stored.getPrevious()),
                stored.getReason(),
                stored.getLineage(),
                stored.getAdmissionsList().stream().map(Ids::event).toList(),
                stored.getFirstMessage(),
                stored.getTrimmed(),
                stored.getDelivered(),
                messages,
                stored.getInherited());
    }
}
