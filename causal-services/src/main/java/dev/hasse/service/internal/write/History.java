package dev.hasse.service.internal.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.service.internal.format.Answer;
import dev.hasse.service.internal.format.Envelope;
import dev.hasse.service.internal.format.SnapshotReader;
import dev.hasse.service.internal.format.SnapshotWriter;
import dev.hasse.service.internal.proto.Proto;
import dev.hasse.service.internal.proto.Proto.Record.KindCase;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Which messages the state holds. The group's vector times cannot tell, since they start afresh when it is founded
 * again. It is used between deliveries only.
 */
public final class History {
    private static final class Sender {
        final MemberId id;
        final int epoch;
        long delivered;
        long resent;

        @Nullable
        Answer causal;

        @Nullable
        Answer agreed;

        Sender(MemberId id, int epoch) {
            this.id = id;
            this.epoch = epoch;
        }

        Proto.Record.Sender.Builder toProto() {
            Proto.Record.Sender.Builder stored = Proto.Record.Sender.newBuilder()
                    .setEpoch(epoch)
                    .setDelivered(delivered)
                    .setResent(resent);
            if (causal != null) {
                stored.setCausal(causal.toProto());
            }
            return agreed == null ? stored : stored.setAgreed(agreed.toProto());
        }
    }

    private List<Integer> foundings = new ArrayList<>();
    private Map<MemberId, Sender> senders = new LinkedHashMap<>();
    private @Nullable Sender latest;

    public void onFounding(String groupName, MemberId founder) {
        CRC32C id = new CRC32C();
        id.update((groupName + '\0' + founder).getBytes(UTF_8));
        foundings.add((int) id.getValue());
    }

    public List<Integer> foundings() {
        return foundings;
    }

    public int epoch() {
        return foundings.size() - 1;
    }

    /** Notes a message that needs no check for being a repeat. */
    public void add(MemberId sender, long sequence) {
        sender(sender).delivered = sequence;
    }

    /** Notes a message. Returns false if it repeats one that the state holds. */
    public boolean add(EventId id, Envelope envelope) {
        EventId first = envelope.firstId(id);
        boolean repeat = isRepeat(first.member(), envelope);
        add(id.member(), id.sequence());
        if (repeat) {
            return false;
        }
        Sender writer = sender(first.member());
        if (envelope.origin() != null) {
            writer.resent = first.sequence();
        }
        Answer answer = envelope.answer();
        if (answer != null && answer.agreed()) {
            writer.agreed = answer;
        } else if (answer != null) {
            writer.causal = answer;
        }
        return true;
    }

    /** Tells whether the state holds a message already, given the incarnation that first sent it. */
    public boolean isRepeat(MemberId writer, Envelope envelope) {
        Sender known = senders.get(writer);
        if (known == null) {
            return false;
        }
        EventId origin = envelope.origin();
        if (origin != null && origin.sequence() <= Math.max(known.delivered, known.resent)) {
            return true;
        }
        Answer answer = envelope.answer();
        Answer last = answer != null && answer.agreed() ? known.agreed : known.causal;
        return answer != null && last != null && !answer.isAfter(last);
    }

    public boolean has(EventId id) {
        return id.sequence() <= lastSequence(id.member());
    }

    /** Returns the number of a member's last message, or 0. */
    public long lastSequence(MemberId member) {
        Sender known = senders.get(member);
        return known == null ? 0 : known.delivered;
    }

    /** Tells whether the member's messages date from before the latest founding, and so are in every member's state. */
    boolean isInherited(MemberId member) {
        Sender known = senders.get(member);
        return known != null && known.epoch < epoch();
    }

    public boolean isEmpty() {
        return senders.isEmpty();
    }

    public SnapshotWriter.Part capture() {
        Map<MemberId, Proto.Record.Sender.Builder> captured = new LinkedHashMap<>();
        senders.forEach((id, sender) -> captured.put(id, sender.toProto()));
        return out -> {
            for (Map.Entry<MemberId, Proto.Record.Sender.Builder> sender : captured.entrySet()) {
                out.write(
                        Proto.Record.newBuilder().setSender(sender.getValue().setMember(out.member(sender.getKey()))));
            }
        };
    }

    /** Returns true if the new state holds other messages than the old one did. */
    public boolean restore(SnapshotReader in) throws IOException {
        if (in.header().getFoundingsCount() == 0) {
            throw SnapshotReader.damaged("it lists no founding");
        }
        Map<MemberId, Sender> old = senders;
        foundings = new ArrayList<>(in.header().getFoundingsList());
        senders = new LinkedHashMap<>();
        latest = null;
        boolean changed = false;
        while (in.isAt(KindCase.SENDER)) {
            Proto.Record.Sender stored = in.take().getSender();
            Sender sender = new Sender(in.member(stored.getMember()), in.epoch(stored.getEpoch()));
            sender.delivered = stored.getDelivered();
            sender.resent = stored.getResent();
            sender.causal = stored.hasCausal() ? Answer.from(stored.getCausal()) : null;
            sender.agreed = stored.hasAgreed() ? Answer.from(stored.getAgreed()) : null;
            senders.put(sender.id, sender);
            Sender before = old.remove(sender.id);
            changed |= before == null || before.delivered != sender.delivered;
        }
        return changed || !old.isEmpty();
    }

    private Sender sender(MemberId id) {
        Sender sender = latest;
        if (sender == null || !sender.id.equals(id)) {
            sender = senders.computeIfAbsent(id, absent -> new Sender(id, epoch()));
            latest = sender;
        }
        return sender;
    }
}
