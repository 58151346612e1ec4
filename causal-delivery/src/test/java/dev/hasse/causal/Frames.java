package dev.hasse.causal;

import com.google.protobuf.ByteString;
import dev.hasse.causal.internal.wire.proto.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.Predicate;

/** Reads and writes frames with nothing but the generated protobuf classes, as another implementation would. */
final class Frames {
    private Frames() {}

    static Wire.Frame parse(ByteString bytes) {
        try {
            return Wire.Frame.parseFrom(bytes.substring(1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static byte[] bytes(Wire.Frame.Builder frame) {
        return ByteString.copyFrom(new byte[] {1})
                .concat(frame.build().toByteString())
                .toByteArray();
    }

    static Wire.Frame last(Rig rig, String from, Predicate<Wire.Frame> wanted) {
        return rig.sent.stream()
                .filter(sent -> sent.from().equals(from))
                .map(sent -> parse(sent.frame()))
                .filter(wanted)
                .reduce((earlier, later) -> later)
                .orElseThrow();
    }
}
