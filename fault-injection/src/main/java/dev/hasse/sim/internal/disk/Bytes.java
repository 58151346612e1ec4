package dev.hasse.sim.internal.disk;

import java.util.Arrays;

/** A file's contents. */
final class Bytes {
    private byte[] array = {};
    private int size;

    int size() {
        return size;
    }

    void read(int position, byte[] into, int offset, int length) {
        System.arraycopy(array, position, into, offset, length);
    }

    void write(int position, byte[] bytes) {
        resize(Math.max(size, position + bytes.length));
        System.arraycopy(bytes, 0, array, position, bytes.length);
    }

    /** Growth reads as zeros, like a hole in a file. */
    void resize(int newSize) {
        if (newSize > array.length) array = Arrays.copyOf(array, Math.max(newSize, 2 * array.length));
        if (newSize < size) Arrays.fill(array, newSize, size, (byte) 0);
        size = newSize;
    }

    Bytes copy() {
        Bytes copy = new Bytes();
        copy.array = Arrays.copyOf(array, size);
        copy.size = size;
        return copy;
    }
}
