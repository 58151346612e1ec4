package dev.hasse.service.internal.data;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An immutable map from bytes to values: a hash trie whose nodes hold keys and values directly, so that an entry costs
 * no object of its own. A change copies one path, and shares the rest with the map before it.
 */
final class ByteTrie<V> {
    @FunctionalInterface
    interface Visitor<V, X extends Exception> {
        void visit(byte[] key, V value) throws X;
    }

    private static final int BITS = 5;
    private static final long MIX = 0x9E3779B97F4A7C15L;
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final ByteTrie<?> EMPTY = new ByteTrie<>(0, new Object[0]);

    /** Which of the 32 branches are in use. Below the last bits of the hash, a node is a plain list and has none. */
    private final int branches;

    /** A pair for each branch: a key and its value, or null and a node. */
    private final @Nullable Object[] slots;

    private ByteTrie(int branches, @Nullable Object[] slots) {
        this.branches = branches;
        this.slots = slots;
    }

    @SuppressWarnings("unchecked") // It holds no value.
    static <V> ByteTrie<V> empty() {
        return (ByteTrie<V>) EMPTY;
    }

    boolean isEmpty() {
        return slots.length == 0;
    }

    @Nullable
    V get(byte[] key) {
        return get(key, hash(key));
    }

    /** Sets a key's value, or removes the key if the value is null. It keeps the array. */
    ByteTrie<V> with(byte[] key, @Nullable V value) {
        return with(key, value, hash(key), 0);
    }

    <X extends Exception> void forEach(Visitor<V, X> visitor) throws X {
        for (int at = 0; at < slots.length; at += 2) {
            byte[] key = keyAt(at);
            if (key == null) {
                nodeAt(at).forEach(visitor);
            } else {
                visitor.visit(key, valueAt(at));
            }
        }
    }

    @Nullable
    V get(byte[] key, long hash) {
        ByteTrie<V> node = this;
        for (int shift = 0; ; shift += BITS) {
            int at = node.find(key, hash, shift);
            if (at < 0) {
                return null;
            }
            byte[] found = node.keyAt(at);
            if (found != null) {
                return Arrays.equals(found, key) ? node.valueAt(at) : null;
            }
            node = node.nodeAt(at);
        }
    }

    static long hash(byte[] key) {
        long hash = key.length;
        int at = 0;
        for (; at + Long.BYTES <= key.length; at += Long.BYTES) {
            hash = mix(hash ^ (long) LONGS.get(key, at));
        }
        long last = 0;
        for (; at < key.length; at++) {
            last = last << Byte.SIZE | (key[at] & 0xFF);
        }
        return mix(mix(hash) ^ last);
    }

    private ByteTrie<V> with(byte[] key, @Nullable V value, long hash, int shift) {
        int at = find(key, hash, shift);
        if (at < 0) {
            return value == null ? this : inserted(branch(hash, shift), key, value);
        }
        byte[] found = keyAt(at);
        if (found != null && Arrays.equals(found, key)) {
            return value == null ? removed(branch(hash, shift), at) : replaced(at, found, value);
        }
        if (found != null && value == null) {
            return this;
        }
        ByteTrie<V> below =
                found == null ? nodeAt(at) : ByteTrie.<V>empty().with(found, valueAt(at), hash(found), shift + BITS);
        below = below.with(key, value, hash, shift + BITS);
        // A node with one entry gives it to its parent, so that removals leave no trace.
        return below.slots.length == 2 && below.keyAt(0) != null
                ? replaced(at, below.keyAt(0), below.valueAt(0))
                : replaced(at, null, below);
    }

    /** Returns the index of the pair that has the key or leads to it, if any does, and otherwise -1. */
    private int find(byte[] key, long hash, int shift) {
        if (shift < Long.SIZE) {
            int branch = branch(hash, shift);
            return (branches & branch) == 0 ? -1 : indexOf(branch);
        }
        for (int at = 0; at < slots.length; at += 2) {
            if (Arrays.equals(keyAt(at), key)) {
                return at;
            }
        }
        return -1;
    }

    private int indexOf(int branch) {
        return 2 * Integer.bitCount(branches & (branch - 1));
    }

    private ByteTrie<V> inserted(int branch, byte[] key, V value) {
        int at = indexOf(branch);
        @Nullable Object[] next = new Object[slots.length + 2];
        System.arraycopy(slots, 0, next, 0, at);
        System.arraycopy(slots, at, next, at + 2, slots.length - at);
        next[at] = key;
        next[at + 1] = value;
        return new ByteTrie<>(branches | branch, next);
    }

    private ByteTrie<V> removed(int branch, int at) {
        @Nullable Object[] next = new Object[slots.length - 2];
        System.arraycopy(slots, 0, next, 0, at);
        System.arraycopy(slots, at + 2, next, at, next.length - at);
        return new ByteTrie<>(branches & ~branch, next);
    }

    private ByteTrie<V> replaced(int at, byte @Nullable [] key, Object valueOrNode) {
        @Nullable Object[] next = slots.clone();
        next[at] = key;
        next[at + 1] = valueOrNode;
        return new ByteTrie<>(branches, next);
    }

    private byte @Nullable [] keyAt(int at) {
        return (byte[]) slots[at];
    }

    @SuppressWarnings({"unchecked", "NullAway"}) // The second of a pair is never null.
    private V valueAt(int at) {
        return (V) slots[at + 1];
    }

    @SuppressWarnings({"unchecked", "NullAway"})
    private ByteTrie<V> nodeAt(int at) {
        return (ByteTrie<V>) slots[at + 1];
    }

    private static int branch(long hash, int shift) {
        return shift < Long.SIZE ? 1 << (int) ((hash >>> shift) & 31) : 0;
    }

    private static long mix(long bits) {
        long mixed = (bits ^ (bits >>> 32)) * MIX;
        return mixed ^ (mixed >>> 29);
    }
}
