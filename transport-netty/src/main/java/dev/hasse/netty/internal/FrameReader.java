package dev.hasse.netty.internal;

import io.netty.buffer.ByteBuf;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/**
 * Splits a byte stream into frames, each prefixed by a 4-byte length. Bytes are copied once, into the frame's array.
 */
final class FrameReader {
    private int length;
    private int lengthBytesRead;
    private byte @Nullable [] frame;
    private int filled;

    boolean isWithinFrame() {
        return frame != null;
    }

    /** Returns the next frame, or null once the buffer is used up. */
    byte @Nullable [] next(ByteBuf in) throws ProtocolException {
        byte[] target = frame;
        if (target == null) {
            for (; lengthBytesRead < Integer.BYTES; lengthBytesRead++) {
                if (!in.isReadable()) {
                    return null;
                }
                length = (length << Byte.SIZE) | in.readUnsignedByte();
            }
            if (length < 0 || length > NettyLimits.FRAME_BYTES) {
                throw new ProtocolException("it announced a frame of " + Integer.toUnsignedString(length)
                        + " bytes, over the limit of " + NettyLimits.FRAME_BYTES);
            }
            target = new byte[length];
            filled = 0;
        }
        int count = Math.min(target.length - filled, in.readableBytes());
        in.readBytes(target, filled, count);
        filled += count;
        if (filled < target.length) {
            frame = target;
            return null;
        }
        frame = null;
        lengthBytesRead = 0;
        return target;
    }
}
