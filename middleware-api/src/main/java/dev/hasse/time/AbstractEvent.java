package dev.hasse.time;

import static java.util.Objects.requireNonNull;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A non-empty set of events taken as one thing, such as a transaction or a conversation. {@link Relation} compares two.
 *
 * <p>Only the first and the last event on each member are kept, so its size and the cost of a query depend on the
 * members involved and never on the number of events. Two are equal when those first and last events are, since no
 * query can then tell them apart. Instances are immutable and thread-safe.
 */
public final class AbstractEvent {
    // Both sorted by member, with one entry for each member involved.
    final Event[] first;
    final Event[] last;

    /** What strictly precedes every event here. */
    final VectorTime beforeAll;

    /** What strictly precedes some event here. */
    final VectorTime beforeSome;

    private final VectorTime time;

    // Caches; a race only computes the same immutable value twice.
    private @Nullable AbstractEvent beginning;
    private @Nullable AbstractEvent end;

    private AbstractEvent(Event[] first, Event[] last, VectorTime beforeAll, VectorTime beforeSome, VectorTime time) {
        this.first = first;
        this.last = last;
        this.beforeAll = beforeAll;
        this.beforeSome = beforeSome;
        this.time = time;
    }

    /**
     * Summarises any events of one group, in any order.
     *
     * @throws IllegalArgumentException if there are none
     */
    public static AbstractEvent of(Collection<? extends Event> events) {
        Map<MemberId, Event> earliest = new HashMap<>();
        Map<MemberId, Event> latest = new HashMap<>();
        for (Event event : events) {
            MemberId member = requireNonNull(event, "event").id().member();
            earliest.merge(member, event, AbstractEvent::earlier);
            latest.merge(member, event, AbstractEvent::later);
        }
        if (earliest.isEmpty()) {
            throw new IllegalArgumentException("an abstract event needs at least one event, but the set is empty");
        }
        return summarise(sortedCopies(earliest), sortedCopies(latest));
    }

    /**
     * Reads what {@link #writeTo} wrote, and not a byte more.
     *
     * @throws IOException if the bytes are truncated, damaged, or of an unknown version
     */
    public static AbstractEvent readFrom(DataInput in) throws IOException {
        return Envelope.ABSTRACT_EVENT.read(in, reader -> {
            List<Event> events = new ArrayList<>();
            for (int left = reader.count(); left > 0; left--) {
                events.add(reader.event());
            }
            return of(events);
        });
    }

    /** Writes this summary in a versioned format with a checksum. */
    public void writeTo(DataOutput out) throws IOException {
        Set<Event> events = new LinkedHashSet<>(Arrays.asList(first));
        Collections.addAll(events, last);
        Envelope.ABSTRACT_EVENT.write(out, writer -> {
            writer.count(events.size());
            events.forEach(writer::event);
        });
    }

    /** Returns the summary of both sets together, in time proportional to the number of members. */
    public AbstractEvent union(AbstractEvent other) {
        Event[] firsts = new Event[first.length + other.first.length];
        Event[] lasts = new Event[firsts.length];
        int size = 0;
        int mine = 0;
        int theirs = 0;
        while (mine < first.length || theirs < other.first.length) {
            int order = mine == first.length
                    ? 1
                    : theirs == other.first.length ? -1 : member(mine).compareTo(other.member(theirs));
            if (order == 0) {
                firsts[size] = earlier(first[mine], other.first[theirs]);
                lasts[size++] = later(last[mine++], other.last[theirs++]);
            } else if (order < 0) {
                firsts[size] = first[mine];
                lasts[size++] = last[mine++];
            } else {
                firsts[size] = other.first[theirs];
                lasts[size++] = other.last[theirs++];
            }
        }
        return new AbstractEvent(
                Arrays.copyOf(firsts, size),
                Arrays.copyOf(lasts, size),
                beforeAll.inf(other.beforeAll),
                beforeSome.sup(other.beforeSome),
                time.sup(other.time));
    }

    /**
     * Tells whether some event here precedes or equals some event there. This is not an order: it holds both ways when
     * two sets are entangled, and it is not transitive. For "wholly before", use {@link Relation#ALL_BEFORE_ALL}.
     */
    public boolean precedes(AbstractEvent other) {
        return anyCovered(first, other.time);
    }

    /** Tells whether neither {@linkplain #precedes precedes} the other, so that neither knew anything of the other. */
    public boolean concurrentWith(AbstractEvent other) {
        return !precedes(other) && !other.precedes(this);
    }

    /** Returns the first event on each member involved. */
    public AbstractEvent beginning() {
        AbstractEvent known = beginning;
        if (known == null) {
            known = summarise(first, first);
            beginning = known;
        }
        return known;
    }

    /** Returns the last event on each member involved. */
    public AbstractEvent end() {
        AbstractEvent known = end;
        if (known == null) {
            known = summarise(last, last);
            end = known;
        }
        return known;
    }

    /** Returns the least consistent cut that holds all of these events. */
    public VectorTime time() {
        return time;
    }

    /** Returns the members that made these events: sorted and unmodifiable. */
    public Set<MemberId> members() {
        Set<MemberId> members = new LinkedHashSet<>();
        for (int i = 0; i < first.length; i++) {
            members.add(member(i));
        }
        return Collections.unmodifiableSet(members);
    }

    static boolean anyCovered(Event[] events, VectorTime cut) {
        for (Event event : events) {
            if (cut.covers(event.id())) {
                return true;
            }
        }
        return false;
    }

    private MemberId member(int index) {
        return first[index].id().member();
    }

    private static AbstractEvent summarise(Event[] first, Event[] last) {
        VectorTime beforeAll = pastOf(first[0]);
        VectorTime beforeSome = pastOf(last[0]);
        VectorTime time = last[0].time();
        for (int i = 1; i < first.length; i++) {
            beforeAll = beforeAll.inf(pastOf(first[i]));
            beforeSome = beforeSome.sup(pastOf(last[i]));
            time = time.sup(last[i].time());
        }
        return new AbstractEvent(first, last, beforeAll, beforeSome, time);
    }

    static VectorTime pastOf(Event event) {
        return event.time().withOneLess(event.id().member());
    }

    // Copies, because a delivered event may keep its whole batch alive.
    private static Event[] sortedCopies(Map<MemberId, Event> byMember) {
        return new TreeMap<>(byMember).values().stream().map(PlainEvent::copyOf).toArray(Event[]::new);
    }

    private static Event earlier(Event a, Event b) {
        return a.id().sequence() <= b.id().sequence() ? a : b;
    }

    static Event later(Event a, Event b) {
        return a.id().sequence() >= b.id().sequence() ? a : b;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AbstractEvent that
                && Arrays.equals(first, that.first)
                && Arrays.equals(last, that.last);
    }

    @Override
    public int hashCode() {
        return 31 * Arrays.hashCode(first) + Arrays.hashCode(last);
    }

    /** Returns the span on each member, such as <code>{alice@1:2..5, bob@1:3}</code>. */
    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(", ", "{", "}");
        for (int i = 0; i < first.length; i++) {
            text.add(first[i]
                    + (first[i].equals(last[i]) ? "" : ".." + last[i].id().sequence()));
        }
        return text.toString();
    }
}
