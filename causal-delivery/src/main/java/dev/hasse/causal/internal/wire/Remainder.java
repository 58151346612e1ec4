package dev.hasse.causal.internal.wire;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.hasse.causal.internal.wire.proto.Wire;
import java.util.zip.CRC32C;

/** A frame from some offset on. Its fragments are made as they are sent, so many addresses can share it. */
record Remainder(ByteString frame, int checksum, int offset) {
    /** The most that a fragment's frame has beyond its share of the whole. */
    static final int OVERHEAD_BYTES = 32;

    static Remainder of(byte[] frame) {
        return new Remainder(UnsafeByteOperations.unsafeWrap(frame), checksum(frame), 0);
    }

    static int checksum(byte[] frame) {
        CRC32C crc = new CRC32C();
        crc.update(frame);
        return (int) crc.getValue();
    }

    int length() {
        return frame.size() - offset;
    }

    /** Returns the frame of a fragment with the next bytes. */
    byte[] fragment(int bytes) {
        return Codec.encode(Wire.Frame.newBuilder()
                .setFragment(Wire.Fragment.newBuilder()
                        .setChecksum(checksum)
                        .setLength(frame.size())
                        .setOffset(offset)
                        .setData(frame.substring(offset, offset + bytes)))
                .build());
    }

    Remainder skip(int bytes) {
        return new Remainder(frame, checksum, offset + bytes);
    }
}
