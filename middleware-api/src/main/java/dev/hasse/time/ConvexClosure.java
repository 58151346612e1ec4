package dev.hasse.time;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * A set of events together with all that came between two of them, as far as the events that an application has kept
 * can show. A set is <i>convex</i> when nothing else came between, so that it could have run as one step.
 *
 * <p>A listener never sees admissions, removals and others' subset messages. Where one of those may lie between, it is
 * reported in {@link #missing()} like a message that was thrown away. An application that has kept every message can
 * rely on {@link #interfering()} regardless. Instances are immutable and thread-safe.
 */
public final class ConvexClosure {
    /** Whether anything from outside came between two events of a set. */
    public enum Convexity {
        /** Nothing did. */
        CONVEX,
        /** Something did: see {@link ConvexClosure#interfering()}. */
        NOT_CONVEX,
        /** Nothing that was kept did, but one of the {@link ConvexClosure#missing()} events may have. */
        UNKNOWN
    }

    /**
     * A run of one member's events that were not kept.
     *
     * @param member whose events they are
     * @param first the lowest sequence number
     * @param last the highest sequence number, inclusive
     */
    public record Gap(MemberId member, long first, long last) {
        @Override
        public String toString() {
            return member + ":" + first + (first == last ? "" : ".." + last);
        }
    }

    private final List<Event> events;
    private final List<Event> interfering;
    private final List<Gap> missing;

    private ConvexClosure(List<Event> events, List<Event> interfering, List<Gap> missing) {
        this.events = events;
        this.interfering = interfering;
        this.missing = missing;
    }

    /**
     * Closes a set, in one pass over the kept events.
     *
     * @param kept any events of the same group, in any order; it need not repeat those of the set
     * @throws IllegalArgumentException if the set is empty
     */
    public static ConvexClosure of(Collection<? extends Event> set, Collection<? extends Event> kept) {
        AbstractEvent summary = AbstractEvent.of(set);
        Set<Event> own = new HashSet<>(set);
        Set<Event> inside = new HashSet<>(own);
        Map<MemberId, Event> latestUnaffected = new HashMap<>();
        for (Event event : kept) {
            if (own.contains(event)) {
                continue;
            }
            if (Arrays.stream(summary.first).noneMatch(first -> first.happenedBefore(event))) {
                latestUnaffected.merge(event.id().member(), event, AbstractEvent::later);
            } else if (summary.time().covers(event.id())) {
                inside.add(event);
            }
        }
        List<Event> events = inside.stream().sorted(Event.totalOrder()).toList();
        return new ConvexClosure(
                events,
                events.stream().filter(event -> !own.contains(event)).toList(),
                gaps(events, settledCut(summary, events, latestUnaffected.values()), summary.time()));
    }

    /** Returns a cut in which no event that was not kept can follow an event of the set. */
    private static VectorTime settledCut(AbstractEvent set, List<Event> inside, Collection<Event> unaffected) {
        VectorTime settled = set.beforeAll;
        for (Event event : unaffected) {
            settled = settled.sup(event.time());
        }
        List<Event> minimal = Arrays.stream(set.first)
                .filter(event -> Arrays.stream(set.first).noneMatch(other -> other.happenedBefore(event)))
                .toList();
        for (Event event : inside) {
            // Nothing fits between an event and its immediate predecessors, whatever else its past holds.
            if (minimal.stream()
                    .allMatch(start ->
                            !start.happenedBefore(event) || event.predecessors().contains(start.id()))) {
                settled = settled.sup(event.time());
            }
        }
        return settled;
    }

    private static List<Gap> gaps(List<Event> inside, VectorTime settled, VectorTime whole) {
        NavigableSet<EventId> known = new TreeSet<>();
        inside.forEach(event -> known.add(event.id()));
        List<Gap> gaps = new ArrayList<>();
        for (EntryPairs pairs = new EntryPairs(settled, whole, !settled.sharesWith(whole)); pairs.next(); ) {
            if (pairs.left >= pairs.right) {
                continue;
            }
            MemberId member = pairs.member();
            long accountedFor = pairs.left;
            EventId from = new EventId(member, pairs.left + 1);
            for (EventId id : known.subSet(from, true, new EventId(member, pairs.right), true)) {
                if (id.sequence() - 1 > accountedFor) {
                    gaps.add(new Gap(member, accountedFor + 1, id.sequence() - 1));
                }
                accountedFor = id.sequence();
            }
            if (accountedFor < pairs.right) {
                gaps.add(new Gap(member, accountedFor + 1, pairs.right));
            }
        }
        return List.copyOf(gaps);
    }

    /** Tells whether the set is convex. It never guesses. */
    public Convexity convexity() {
        if (!interfering.isEmpty()) {
            return Convexity.NOT_CONVEX;
        }
        return missing.isEmpty() ? Convexity.CONVEX : Convexity.UNKNOWN;
    }

    /** Returns the set and the {@link #interfering()} events, in {@link Event#totalOrder()}. */
    public List<Event> events() {
        return events;
    }

    /** Returns the kept events outside the set that follow one of its events and precede another, in total order. */
    public List<Event> interfering() {
        return interfering;
    }

    /** Returns the events that were not kept and may belong to the closure. With none, {@link #events()} is exact. */
    public List<Gap> missing() {
        return missing;
    }

    @Override
    public String toString() {
        return convexity() + ", interfering " + interfering + ", missing " + missing;
    }
}
