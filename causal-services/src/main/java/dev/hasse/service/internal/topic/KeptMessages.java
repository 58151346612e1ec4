package dev.hasse.service.internal.topic;

import static java.util.Objects.requireNonNull;

import dev.hasse.service.internal.format.Entry;
import dev.hasse.service.internal.format.Operation;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A feed's settled entries, oldest first. A link is set only once, so a snapshot needs no copy. */
final class KeptMessages {
    private static final class Node {
        final Entry entry;

        @Nullable
        Node next;

        Node(Entry entry) {
            this.entry = entry;
        }
    }

    private @Nullable Node first;
    private @Nullable Node last;
    private int entries;
    private long messages;
    private long bytes;

    /** The entry must hold messages and nothing else. */
    void add(Entry entry) {
        Node node = new Node(entry);
        if (last == null) {
            first = node;
        } else {
            last.next = node;
        }
        last = node;
        count(entry, 1);
    }

    /** Removes and returns the oldest entry if the others are enough, or if all are too large. */
    @Nullable
    Entry dropBeyond(long mostMessages, long mostBytes) {
        Node oldest = first;
        if (oldest == null || (messages - oldest.entry.operations().size() < mostMessages && bytes <= mostBytes)) {
            return null;
        }
        first = oldest.next;
        last = first == null ? null : last;
        count(oldest.entry, -1);
        return oldest.entry;
    }

    /** Returns the entries as they are now. It may be read later, on another thread. */
    Iterable<Entry> view() {
        Node start = first;
        int length = entries;
        return () -> Stream.iterate(start, node -> requireNonNull(node).next)
                .limit(length)
                .map(node -> requireNonNull(node).entry)
                .iterator();
    }

    private void count(Entry entry, int sign) {
        entries += sign;
        for (Operation message : entry.operations()) {
            messages += sign;
            bytes += sign * message.size();
        }
    }
}
