package dev.hasse.service.internal.callback;

import dev.hasse.service.internal.support.Name;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * Subscribers by name, in the order in which they came. A name without any costs nothing. It is a hash table with
 * linear probing, which readers use without a lock.
 */
public final class SubscriberTable<S extends NamedSubscriber<S>> {
    private static final int LEAST_SLOTS = 16;

    /** Left in the place of a name's last subscriber, so that a reader does not stop short of the names after it. */
    private static final Object REMOVED = new Object();

    private volatile AtomicReferenceArray<@Nullable Object> slots = new AtomicReferenceArray<>(LEAST_SLOTS);
    private int names;
    private int removed;

    /** Returns the first subscriber, who knows the {@linkplain NamedSubscriber#others others}. */
    public @Nullable S first(Name name) {
        AtomicReferenceArray<@Nullable Object> table = slots;
        int mask = table.length() - 1;
        for (int index = name.hashCode() & mask; ; index = (index + 1) & mask) {
            Object slot = table.get(index);
            S subscriber = subscriberIn(slot);
            if (slot == null || (subscriber != null && subscriber.hasName(name))) {
                return subscriber;
            }
        }
    }

    public List<S> get(Name name) {
        S first = first(name);
        if (first == null) {
            return List.of();
        }
        List<S> all = new ArrayList<>();
        all.add(first);
        all.addAll(first.others);
        return all;
    }

    public synchronized void add(S subscriber) {
        S first = first(subscriber.name);
        if (first != null) {
            List<S> others = new ArrayList<>(first.others);
            others.add(subscriber);
            first.others = List.copyOf(others);
            return;
        }
        if (3 * (names + removed) >= slots.length()) {
            rebuild();
        }
        subscriber.others = List.of();
        slots.set(indexOf(slots, subscriber.name, null), subscriber);
        names++;
    }

    public synchronized void remove(S subscriber) {
        S first = first(subscriber.name);
        if (first == null) {
            return;
        }
        List<S> others = new ArrayList<>(first.others);
        if (!first.equals(subscriber)) {
            others.remove(subscriber);
            first.others = List.copyOf(others);
        } else if (others.isEmpty()) {
            slots.set(indexOf(slots, first.name, first), REMOVED);
            names--;
            removed++;
        } else {
            // The one that goes keeps its list, for a reader that has just found it.
            S next = others.remove(0);
            next.others = List.copyOf(others);
            slots.set(indexOf(slots, first.name, first), next);
        }
    }

    private void rebuild() {
        int length = Math.max(LEAST_SLOTS, Integer.highestOneBit(8 * names));
        AtomicReferenceArray<@Nullable Object> table = new AtomicReferenceArray<>(length);
        for (int index = 0; index < slots.length(); index++) {
            S first = subscriberIn(slots.get(index));
            if (first != null) {
                table.set(indexOf(table, first.name, null), first);
            }
        }
        slots = table;
        removed = 0;
    }

    @SuppressWarnings("ReferenceEquality")
    private static int indexOf(AtomicReferenceArray<@Nullable Object> table, Name name, @Nullable Object content) {
        int mask = table.length() - 1;
        int index = name.hashCode() & mask;
        while (table.get(index) != content) {
            index = (index + 1) & mask;
        }
        return index;
    }

    @SuppressWarnings({"unchecked", "ReferenceEquality"}) // A slot holds nothing else.
    private @Nullable S subscriberIn(@Nullable Object slot) {
        return slot == REMOVED ? null : (S) slot;
    }
}
