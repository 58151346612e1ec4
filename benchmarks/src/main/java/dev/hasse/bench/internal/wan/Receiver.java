package dev.hasse.bench.internal.wan;

import dev.hasse.bench.internal.load.Payload;
import dev.hasse.bench.internal.load.Verifier;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.HdrHistogram.Recorder;

/** The application at one receiving member: it verifies, counts and times the first member's messages. */
final class Receiver implements Consumer<ByteBuffer> {
    private final Verifier verifier = new Verifier(1, false);
    private final Recorder latencies;

    Receiver(Recorder latencies) {
        this.latencies = latencies;
    }

    @Override
    public void accept(ByteBuffer payload) {
        latencies.recordValue(System.nanoTime() - payload.getLong(payload.position() + Payload.DUE_NANOS));
        verifier.accept(payload);
    }

    long delivered() {
        return verifier.deliveredFrom(0);
    }

    void throwIfFailed() {
        verifier.throwIfFailed();
    }
}
