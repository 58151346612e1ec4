package dev.hasse.bench.internal.load;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class VerifierTest {
    private final Verifier verifier = new Verifier(2, true);

    @Test
    void countsMessagesThatComeInOrder() {
        verifier.accept(message(0, 1));
        verifier.accept(message(1, 1).putLong(Payload.CAUSE_COUNT, 1));
        verifier.accept(message(0, 2));
        verifier.throwIfFailed();
        assertThat(verifier.deliveredFrom(0)).isEqualTo(2);
    }

    @Test
    void noticesAGap() {
        verifier.accept(message(0, 2));
        assertThatThrownBy(verifier::throwIfFailed).hasMessageContaining("message 2 of member 0 came after message 0");
    }

    @Test
    void noticesARepeat() {
        verifier.accept(message(0, 1));
        verifier.accept(message(0, 1));
        assertThatThrownBy(verifier::throwIfFailed).hasMessageContaining("message 1 of member 0 came after message 1");
    }

    @Test
    void noticesAMessageBeforeItsCause() {
        verifier.accept(message(1, 1).putLong(Payload.CAUSE_COUNT, 1));
        assertThatThrownBy(verifier::throwIfFailed).hasMessageContaining("before its cause from member 0");
    }

    @Test
    void noticesAMessageCutShort() {
        verifier.accept(message(0, 1).limit(90));
        assertThatThrownBy(verifier::throwIfFailed).hasMessageContaining("damaged");
    }

    private static ByteBuffer message(int sender, long sequence) {
        return ByteBuffer.wrap(Payload.numbered(Payload.create(Payload.PLAIN, sender, 100), sequence));
    }
}
