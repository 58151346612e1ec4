package dev.hasse.service.internal.data;

import org.jspecify.annotations.Nullable;

/**
 * One object's cells, immutable.
 *
 * @param size how many of them have a value
 */
record Table(ByteTrie<Object> cells, int size) {
    static final Table EMPTY = new Table(ByteTrie.empty(), 0);

    Table replace(byte[] key, @Nullable Object old, @Nullable Object next) {
        return new Table(cells.with(key, next), size - count(old) + count(next));
    }

    private static int count(@Nullable Object cell) {
        return Cells.value(cell) == null ? 0 : 1;
    }
}
