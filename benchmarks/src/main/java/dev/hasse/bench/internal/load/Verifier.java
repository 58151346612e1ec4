package dev.hasse.bench.internal.load;

import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/** Checks that one member gets each sender's messages once, whole and in order, and where promised after their causes. */
public final class Verifier {
    // Keeps each sender's count on a cache line of its own, since JGroups delivers senders in parallel.
    private static final int STRIDE = 16;

    private final AtomicLongArray delivered;
    private final boolean causal;
    private volatile @Nullable String fault;

    public Verifier(int members, boolean causal) {
        this.delivered = new AtomicLongArray((members + 1) * STRIDE);
        this.causal = causal;
    }

    public long deliveredFrom(int sender) {
        return delivered.getAcquire((sender + 1) * STRIDE);
    }

    public void accept(ByteBuffer payload) {
        int start = payload.position();
        int sender = payload.getInt(start + Payload.SENDER);
        long sequence = payload.getLong(start + Payload.SEQUENCE);
        if (sequence != deliveredFrom(sender) + 1) {
            fail(sender, sequence, "came after message " + deliveredFrom(sender));
        }
        if (payload.getLong(payload.limit() - Long.BYTES) != sequence) fail(sender, sequence, "is damaged");
        int cause = payload.getInt(start + Payload.CAUSE_SENDER);
        if (causal && deliveredFrom(cause) < payload.getLong(start + Payload.CAUSE_COUNT)) {
            fail(sender, sequence, "came before its cause from member " + cause);
        }
        delivered.setRelease((sender + 1) * STRIDE, sequence);
    }

    private void fail(int sender, long sequence, String problem) {
        fail("message " + sequence + " of member " + sender + " " + problem);
    }

    void fail(String problem) {
        if (fault == null) fault = problem;
    }

    public void throwIfFailed() {
        if (fault != null) throw new IllegalStateException("Verification failed: " + fault);
    }
}
