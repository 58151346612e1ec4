package dev.hasse.causal.internal.wire;

import java.util.Arrays;

/** Packs the stamps of one batch, in the layout that {@link StampReader} describes. It can be used again. */
public final class StampWriter {
    private byte[] bytes = new byte[256];
    private int length;
    private int nextIndex;

    public void clear() {
        length = 0;
        nextIndex = 0;
    }

    /** Begins the stamp of an event; its references, then {@link #entries} if it has any, must follow. */
    public void begin(int index, int references, boolean followsPrevious, boolean firstIsBase, boolean hasEntries) {
        varint(index - nextIndex);
        nextIndex = index + 1;
        varint((long) references << StampReader.FLAG_BITS
                | (followsPrevious ? StampReader.FOLLOWS_PREVIOUS : 0)
                | (firstIsBase ? StampReader.FIRST_IS_BASE : 0)
                | (hasEntries ? StampReader.HAS_ENTRIES : 0));
    }

    public void entries(int count, boolean firstIsBase) {
        varint((long) count << 1 | (firstIsBase ? 1 : 0));
    }

    public void pair(int alias, long rise) {
        varint(alias);
        varint(rise);
    }

    public int length() {
        return length;
    }

    byte[] bytes() {
        return bytes;
    }

    private void varint(long value) {
        if (length + 10 > bytes.length) {
            bytes = Arrays.copyOf(bytes, 2 * bytes.length);
        }
        long rest = value;
        while (rest >= 0x80) {
            bytes[length++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        bytes[length++] = (byte) rest;
    }
}
