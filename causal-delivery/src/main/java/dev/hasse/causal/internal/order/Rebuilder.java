package dev.hasse.causal.internal.order;

import dev.hasse.causal.internal.model.Batch;
import dev.hasse.causal.internal.model.Layout;
import dev.hasse.causal.internal.model.Malformed;
import dev.hasse.causal.internal.model.Stamp;
import dev.hasse.causal.internal.wire.StampReader;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Rebuilds an event's vector: the sup of its sender's previous vector, its base's vector, and the pairs in its stamp. */
final class Rebuilder {
    private final Streams streams;
    private @Nullable EventId missing;

    Rebuilder(Streams streams) {
        this.streams = streams;
    }

    /** Returns the event for which the last call to {@link #rebuild} returned null. */
    EventId missing() {
        return Objects.requireNonNull(missing);
    }

    /** Returns null if the event's past is not all ordered yet. */
    @Nullable
    Stamp rebuild(Stream sender, Stamp previous, long sequence, StampReader pairs, List<Batch.Named> named) {
        Layout layout = streams.layout();
        long[] before = previous.valuesIn(layout);
        long[] values = before.clone();
        MemberId[] references = new MemberId[pairs.references() + named.size()];
        int referenceCount = 0;
        Stamp base = null;
        for (int pair = 0; pair < pairs.pairs(); pair++) {
            MemberId member = sender.aliases.get(pairs.alias(pair));
            Stream other = streams.find(member);
            long target = pairs.rise(pair) + (other == null ? 0 : before[other.slot]);
            // The rise counts from a value that went with a departed member's slot, but its final number holds anyway.
            boolean departed = other == null && streams.hasDeparted(member);
            if (!departed && !raise(values, sender, member, other, target)) {
                return null;
            }
            if (pair == pairs.base()) {
                base = other == null ? null : other.log.stampOf(target);
                Malformed.unless(base != null, "a base that is no longer retained");
            }
            if (pair < pairs.references()) {
                references[referenceCount++] = member;
            }
        }
        for (Batch.Named each : named) {
            MemberId member = each.event().member();
            if (!streams.hasDeparted(member)
                    && !raise(
                            values,
                            sender,
                            member,
                            streams.find(member),
                            each.event().sequence())) {
                return null;
            }
            if (each.reference()) {
                references[referenceCount++] = member;
            }
        }
        if (base != null) {
            long[] baseValues = base.valuesIn(layout);
            for (int slot = 0; slot < values.length; slot++) {
                values[slot] = Math.max(values[slot], baseValues[slot]);
            }
        }
        values[sender.slot] = sequence;
        Malformed.unless(sequence > 1 || !pairs.followsPrevious(), "a first event that follows another of its sender");
        for (int i = 0; i < referenceCount; i++) {
            Malformed.unless(streams.finalSequence(references[i]) != 0, "a reference to a member that sent nothing");
        }
        return new Stamp(
                layout,
                values,
                referenceCount == references.length ? references : Arrays.copyOf(references, referenceCount),
                pairs.followsPrevious(),
                sequence);
    }

    private boolean raise(long[] values, Stream sender, MemberId member, @Nullable Stream other, long target) {
        Malformed.unless(target > 0, "a reference to no event");
        Malformed.unless(other == null || other.slot != sender.slot, "a stamp that names its own sender");
        if (other == null || other.ordered() < target) {
            missing = new EventId(member, target);
            return false;
        }
        values[other.slot] = Math.max(values[other.slot], target);
        return true;
    }
}
