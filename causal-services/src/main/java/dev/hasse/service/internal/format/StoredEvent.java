package dev.hasse.service.internal.format;

import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** An event from a snapshot. It shares most of its time with its neighbours, since that names every past member. */
final class StoredEvent implements Event {
    private final EventId id;
    private final VectorTime base;
    private final MemberId[] changedMembers;
    private final long[] changedCounts;
    private final List<MemberId> predecessors;

    /** A race only builds the same immutable value twice. */
    private @Nullable VectorTime time;

    /** @param changedMembers sorted */
    StoredEvent(
            EventId id, VectorTime base, MemberId[] changedMembers, long[] changedCounts, List<MemberId> predecessors) {
        this.id = id;
        this.base = base;
        this.changedMembers = changedMembers;
        this.changedCounts = changedCounts;
        this.predecessors = predecessors;
    }

    @Override
    public EventId id() {
        return id;
    }

    @Override
    public VectorTime time() {
        VectorTime known = time;
        if (known == null) {
            known = VectorTime.of(counts());
            time = known;
        }
        return known;
    }

    Map<MemberId, Long> counts() {
        Map<MemberId, Long> counts = new HashMap<>(base.toMap());
        for (int i = 0; i < changedMembers.length; i++) {
            counts.put(changedMembers[i], changedCounts[i]);
        }
        return counts;
    }

    @Override
    public Set<EventId> predecessors() {
        Set<EventId> ids = new TreeSet<>();
        predecessors.forEach(member -> ids.add(new EventId(member, before(member))));
        return Collections.unmodifiableSet(ids);
    }

    @Override
    public boolean follows(EventId earlier) {
        return earlier.sequence() <= before(earlier.member());
    }

    /** Returns how many of a member's events came strictly before this one. */
    long before(MemberId member) {
        if (member.equals(id.member())) {
            return id.sequence() - 1;
        }
        int index = Arrays.binarySearch(changedMembers, member);
        return index >= 0 ? changedCounts[index] : base.get(member);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Event event && id.equals(event.id());
    }

    @Override
    public int hashCode() {
        return id.hashCode();
    }

    @Override
    public String toString() {
        return id.toString();
    }
}
