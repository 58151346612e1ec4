package dev.hasse.sim.internal.check;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.Message;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.Set;

/** A message that says whatever a test wants it to. */
public record FakeMessage(Event event, String text, Optional<Set<MemberId>> destinations, boolean replayed)
        implements Message {
    public FakeMessage(Event event, String text) {
        this(event, text, Optional.empty(), false);
    }

    public FakeMessage again() {
        return new FakeMessage(event, text, destinations, true);
    }

    @Override
    public MemberId sender() {
        return event.id().member();
    }

    @Override
    public byte[] payload() {
        return text.getBytes(UTF_8);
    }

    @Override
    public ByteBuffer payloadBuffer() {
        return ByteBuffer.wrap(payload());
    }
}
