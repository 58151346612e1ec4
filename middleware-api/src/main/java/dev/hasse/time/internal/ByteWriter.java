package dev.hasse.time.internal;

import dev.hasse.time.MemberId;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Collects variable-length numbers: seven bits to a byte, lowest first, with the top bit set on all but the last. */
public final class ByteWriter {
    private byte[] bytes = new byte[64];
    private int size;

    /** Appends a number that is zero or more. */
    public void number(long value) {
        long rest = value;
        for (; rest >= 0x80; rest >>>= 7) {
            octet((int) rest | 0x80);
        }
        octet((int) rest);
    }

    /** Appends the low eight bits. */
    public void octet(int value) {
        if (size == bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * size);
        }
        bytes[size++] = (byte) value;
    }

    /** Appends the text as UTF-16 units, so that any string comes back unchanged. */
    public void text(String text) {
        number(text.length());
        for (int i = 0; i < text.length(); i++) {
            number(text.charAt(i));
        }
    }

    public void member(MemberId member) {
        text(member.name());
        number(member.incarnation());
    }

    /** Appends a CRC32C of the context and of all bytes so far. The context itself is not written. */
    public void checksum(byte[] context) {
        CRC32C crc = new CRC32C();
        crc.update(context);
        crc.update(bytes, 0, size);
        for (int shift = 24; shift >= 0; shift -= 8) {
            octet((int) (crc.getValue() >>> shift));
        }
    }

    public byte[] toByteArray() {
        return Arrays.copyOf(bytes, size);
    }
}
