package dev.hasse.time.internal;

import dev.hasse.time.MemberId;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/** Reads what a {@link ByteWriter} wrote. Bad bytes give an {@link IllegalArgumentException}. */
public final class ByteReader {
    private final byte[] bytes;
    private int position;
    private int end;

    public ByteReader(byte[] bytes) {
        this.bytes = bytes;
        this.end = bytes.length;
    }

    /** Takes the checksum off the end, and tells whether it matches. */
    public boolean takeChecksum(byte[] context) {
        if (end - position < Integer.BYTES) {
            return false;
        }
        end -= Integer.BYTES;
        CRC32C crc = new CRC32C();
        crc.update(context);
        crc.update(bytes, 0, end);
        return ByteBuffer.wrap(bytes).getInt(end) == (int) crc.getValue();
    }

    public int octet() {
        if (position == end) {
            throw new IllegalArgumentException("it ends too early");
        }
        return bytes[position++] & 0xff;
    }

    /** Reads a number that is zero or more. */
    public long number() {
        long value = 0;
        for (int shift = 0; shift < 63; shift += 7) {
            int next = octet();
            value |= (long) (next & 0x7f) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw new IllegalArgumentException("it holds a number of more than 63 bits");
    }

    public int numberUpTo(int max) {
        long value = number();
        if (value > max) {
            throw new IllegalArgumentException("it holds " + value + " where at most " + max + " is possible");
        }
        return (int) value;
    }

    /** Reads how many items follow. Each takes a byte or more, so the answer is safe to allocate. */
    public int count() {
        return numberUpTo(end - position);
    }

    public String text() {
        char[] units = new char[count()];
        for (int i = 0; i < units.length; i++) {
            units[i] = (char) numberUpTo(Character.MAX_VALUE);
        }
        return new String(units);
    }

    public MemberId member() {
        return new MemberId(text(), number());
    }

    public boolean atEnd() {
        return position == end;
    }

    public void expectEnd() {
        if (!atEnd()) {
            throw new IllegalArgumentException("it has bytes left over");
        }
    }
}
