package dev.hasse.service;

import dev.hasse.time.MemberId;
import java.util.Map;
import java.util.Optional;

/**
 * Entries that belong to the member that put them, and go when it leaves or is evicted. After a reset the member puts
 * its own again. Reads and writes behave as those of {@link ReplicatedMap} do.
 */
public interface Presence<V> {
    /** Sets one of this member's entries. */
    Write put(String key, V value);

    /** Removes one of this member's entries. */
    Write remove(String key);

    /** Returns an unmodifiable copy of all entries, as of one moment, sorted. It lacks the members that have none. */
    Map<MemberId, Map<String, V>> byMember();

    /** Tells a subscriber of each write that is delivered from now on, and of each entry that goes with its member. */
    Subscription subscribe(Subscriber<V> subscriber);

    /** Watches a presence. */
    @FunctionalInterface
    interface Subscriber<V> {
        /** Gets an entry's present value, which is empty if the entry has gone. */
        void onChange(MemberId member, String key, Optional<V> value);
    }
}
