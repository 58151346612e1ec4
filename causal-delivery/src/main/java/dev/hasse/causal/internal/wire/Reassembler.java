package dev.hasse.causal.internal.wire;

import com.google.protobuf.ByteString;
import dev.hasse.causal.internal.support.Malformed;
import dev.hasse.causal.internal.support.ProtocolConfig;
import dev.hasse.causal.internal.wire.proto.Wire;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts fragmented frames together again. Memory is taken as pieces arrive, never on the word of a length. */
public final class Reassembler {
    private static final int PIECE_CHARGE = 128;

    private record Key(String from, int checksum, int length) {}

    private static final class Partial {
        final TreeMap<Integer, ByteString> pieces = new TreeMap<>();
        long bytes;
        long touchedNanos;

        /** Keeps the bytes that are new. A repeat may be cut differently, since fragments follow the link's rate. */
        void add(int offset, ByteString data) {
            int end = offset + data.size();
            for (int at = offset; at < end; ) {
                Map.Entry<Integer, ByteString> below = pieces.floorEntry(at);
                int covered =
                        below == null ? 0 : below.getKey() + below.getValue().size();
                if (covered > at) {
                    at = covered;
                    continue;
                }
                Integer above = pieces.higherKey(at);
                int to = above == null ? end : Math.min(above, end);
                // A slice would keep the whole fragment in memory, uncounted.
                pieces.put(
                        at,
                        to - at == data.size()
                                ? data
                                : ByteString.copyFrom(
                                        data.substring(at - offset, to - offset).toByteArray()));
                bytes += to - at;
                at = to;
            }
        }

        long charge() {
            return bytes + (long) PIECE_CHARGE * (pieces.size() + 1);
        }
    }

    private final long budgetBytes;
    private final long patienceNanos;
    private final Map<Key, Partial> partials = new LinkedHashMap<>();
    private long heldBytes;

    public Reassembler(ProtocolConfig config) {

        this(Math.max(config.retentionBudgetBytes() / 2, 1 << 20), 2 * config.suspectAfterNanos());
    }

    public Reassembler(long budgetBytes, long patienceNanos) {
        this.budgetBytes = budgetBytes;
        this.patienceNanos = patienceNanos;
    }

    /**
     * Returns the whole frame if this was its last missing piece.
     *
     * @param maxMessageBytes the largest message that a member may send
     */
    public byte @Nullable [] add(long nowNanos, String from, Wire.Fragment fragment, long maxMessageBytes) {
        long longestFrame = maxMessageBytes + 2L * BatchCodec.EXTRAS_BYTES;
        int length = fragment.getLength();
        int offset = fragment.getOffset();
        ByteString data = fragment.getData();
        Malformed.unless(length > 0 && length <= longestFrame, "a fragment of a frame far beyond maxMessageSize");
        Malformed.unless(offset >= 0 && !data.isEmpty() && data.size() <= length - offset, "a fragment out of bounds");
        Key key = new Key(from, fragment.getChecksum(), length);
        // Over the budget only the oldest frame may grow, so that one of them always completes.
        if (heldBytes >= budgetBytes && !partials.keySet().iterator().next().equals(key)) {
            return null;
        }
        Partial partial = partials.get(key);
        if (partial == null) {
            partial = new Partial();
            partials.put(key, partial);
            heldBytes += PIECE_CHARGE;
        }
        partial.touchedNanos = nowNanos;
        heldBytes -= partial.charge();
        partial.add(offset, data);
        heldBytes += partial.charge();
        boolean crumbs = partial.pieces.size() > 2 + length / 512;
        if (partial.bytes < length && !crumbs) {
            return null;
        }
        partials.remove(key);
        heldBytes -= partial.charge();
        Malformed.unless(!crumbs, "fragments that are too small");
        byte[] frame = new byte[length];
        partial.pieces.forEach((at, piece) -> piece.copyTo(frame, at));
        Malformed.unless(Remainder.checksum(frame) == key.checksum(), "fragments that do not match their checksum");
        return frame;
    }

    public void expire(long nowNanos) {
        partials.values().removeIf(partial -> {
            boolean stale = nowNanos - partial.touchedNanos >= patienceNanos;
            heldBytes -= stale ? partial.charge() : 0;
            return stale;
        });
    }
}
