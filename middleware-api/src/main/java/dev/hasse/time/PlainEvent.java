package dev.hasse.time;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.Comparator;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** An event that holds its parts and nothing else. */
record PlainEvent(EventId id, VectorTime time, Set<EventId> predecessors) implements Event {
    static final Comparator<Event> TOTAL_ORDER =
            Comparator.comparing((Event event) -> event.time().weight()).thenComparing(Event::id);

    static PlainEvent checked(EventId id, VectorTime time, Set<EventId> predecessors) {
        requireNonNull(id, "id");
        long own = requireNonNull(time, "time").get(id.member());
        if (own != id.sequence()) {
            throw new IllegalArgumentException("the time of %s must count %d events of its own member, but counts %d"
                    .formatted(id, id.sequence(), own));
        }
        for (EventId predecessor : requireNonNull(predecessors, "predecessors")) {
            MemberId member = predecessor.member();
            long latest = member.equals(id.member()) ? own - 1 : time.get(member);
            if (predecessor.sequence() != latest) {
                throw new IllegalArgumentException(
                        "%s cannot be an immediate predecessor of %s, whose time says that it follows %d events of %s"
                                .formatted(predecessor, id, latest, member));
            }
        }
        // Sorted, because the order of Set.copyOf differs between runs of the JVM and would leak into users' output.
        return new PlainEvent(
                id,
                time,
                predecessors.size() < 2
                        ? Set.copyOf(predecessors)
                        : Collections.unmodifiableSet(new TreeSet<>(Set.copyOf(predecessors))));
    }

    /** Returns the event without whatever else its class keeps alive. */
    static PlainEvent copyOf(Event event) {
        return event instanceof PlainEvent plain ? plain : checked(event.id(), event.time(), event.predecessors());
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
