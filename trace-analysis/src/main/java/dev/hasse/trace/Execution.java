package dev.hasse.trace;

import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import dev.hasse.trace.internal.Printable;
import dev.hasse.trace.internal.graph.EventGraph;
import dev.hasse.trace.internal.graph.Hosts;
import dev.hasse.trace.internal.graph.Lattice;
import dev.hasse.trace.internal.graph.Selector;
import dev.hasse.trace.internal.regex.JsRegex;
import java.util.AbstractList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One recorded run, with its causal order checked. Immutable and thread-safe; no method does I/O.
 *
 * <p>Where a recording began late or has a gap, the execution consists of the recorded events, in the order that they
 * really had. They keep their ids, and vector times name the last recorded event of each host.
 *
 * <p>Events, cuts and sets belong to their execution. Mixing those of two throws {@link IllegalArgumentException}.
 */
public final class Execution {
    private final String name;
    final EventGraph graph;
    final Lattice lattice;

    Execution(String name, EventGraph graph) {
        this.name = name;
        this.graph = graph;
        this.lattice = new Lattice(graph);
    }

    /** Returns the name that its file gives it, or an empty string. */
    public String name() {
        return name;
    }

    /** Returns the hosts that have events, by name. A host of a ShiViz log has incarnation 0. */
    public List<MemberId> hosts() {
        return graph.hosts().ids();
    }

    /** Returns all events, by Lamport time and then by host: an order in which they could have happened. */
    public List<TraceEvent> events() {
        return events(graph.causalOrder());
    }

    /** Returns the event with this id, if it was recorded. */
    public Optional<TraceEvent> event(EventId id) {
        int host = graph.hosts().indexOf(id.member());
        int event = host < 0 ? -1 : graph.hosts().find(host, id.sequence());
        return event < 0 ? Optional.empty() : Optional.of(new TraceEvent(this, event));
    }

    /** Counts events, edges and pairs, in time proportional to events × hosts. */
    public Statistics statistics() {
        long events = graph.size();
        long ordered = graph.orderedPairs();
        return new Statistics(
                hosts().size(),
                events,
                graph.edges(),
                graph.crossEdges(),
                ordered,
                events * (events - 1) / 2 - ordered,
                graph.lamport(graph.causalOrder()[graph.size() - 1]));
    }

    /** Returns one of the longest chains of events, earliest first. */
    public List<TraceEvent> longestChain() {
        return events(graph.longestChain());
    }

    /**
     * Returns the set of these events.
     *
     * @throws IllegalArgumentException if there are none
     */
    public EventSet setOf(Collection<TraceEvent> events) {
        if (events.isEmpty()) throw new IllegalArgumentException("a set needs at least one event");
        events.forEach(event -> requireOwn(event.execution));
        return new EventSet(
                this,
                events.stream()
                        .mapToInt(event -> event.index)
                        .sorted()
                        .distinct()
                        .toArray());
    }

    /**
     * Returns the events named by a comma-separated list of {@code host}, {@code host:n}, {@code host:from-to} and
     * {@code /regex/}. The regex, in JavaScript syntax, is searched for in each event's text; {@code /regex/i} ignores
     * case.
     *
     * @throws IllegalArgumentException if a part is malformed or selects nothing
     */
    public EventSet select(String selector) {
        return new EventSet(this, Selector.select(graph, selector));
    }

    /**
     * Groups events by what a regex, in JavaScript syntax, finds in their text: its first group, or else the whole
     * match. Events that it does not match are in no group. Groups are in the order of their first events.
     *
     * @throws IllegalArgumentException if the regex is malformed or might run for ever
     */
    public Map<String, EventSet> groupBy(String regex) {
        JsRegex.Search search = JsRegex.forText(regex, false).search();
        Map<String, IntStream.Builder> members = new LinkedHashMap<>();
        for (int event : graph.causalOrder()) {
            if (search.reset(graph.details(event).text()).find()) {
                members.computeIfAbsent(search.firstGroup(), key -> IntStream.builder())
                        .add(event);
            }
        }
        Map<String, EventSet> groups = new LinkedHashMap<>();
        members.forEach((key, events) ->
                groups.put(key, new EventSet(this, events.build().sorted().toArray())));
        return Collections.unmodifiableMap(groups);
    }

    /** Returns the cut, consistent or not, of the recorded events that {@code time} covers. */
    public Cut cut(VectorTime time) {
        int[] positions = new int[hosts().size()];
        for (int host = 0; host < positions.length; host++) {
            positions[host] = graph.hosts().positionUpTo(host, time.get(hosts().get(host)));
        }
        return new Cut(this, positions);
    }

    /**
     * Returns the consistent cuts in lexicographic order, from the empty one to the whole execution. There may be
     * astronomically many; each is made only when it is asked for.
     */
    public Stream<Cut> consistentCuts() {
        return Stream.iterate(new int[hosts().size()], Objects::nonNull, lattice::next)
                .map(positions -> new Cut(this, positions));
    }

    /**
     * Tells whether some consistent cut satisfies the predicate: whether an observer could have seen it hold.
     *
     * @param budget how many cuts may be tested before the verdict is {@link Detection.Verdict#UNKNOWN}
     */
    public Detection possibly(Predicate<? super Cut> predicate, long budget) {
        return new Detector(this, predicate, budget).possibly();
    }

    /**
     * Tells whether every path through the lattice, from the empty cut to the full one, meets a cut that satisfies the
     * predicate: whether every observer must have seen it hold. Tested cuts are remembered, so the verdict is also
     * {@link Detection.Verdict#UNKNOWN} when they would fill a quarter of the heap.
     *
     * @param budget how many cuts may be tested before the verdict is {@link Detection.Verdict#UNKNOWN}
     */
    public Detection definitely(Predicate<? super Cut> predicate, long budget) {
        return new Detector(this, predicate, budget).definitely();
    }

    @Override
    public String toString() {
        return (name.isEmpty() ? "" : Printable.excerpt(name) + ": ") + Printable.count(graph.size(), "event") + " on "
                + Printable.count(hosts().size(), "host");
    }

    List<TraceEvent> events(int[] indexes) {
        return new AbstractList<>() {
            @Override
            public TraceEvent get(int i) {
                return new TraceEvent(Execution.this, indexes[i]);
            }

            @Override
            public int size() {
                return indexes.length;
            }
        };
    }

    VectorTime timeOf(int[] positions) {
        Hosts hosts = graph.hosts();
        Map<MemberId, Long> entries = new HashMap<>();
        for (int host = 0; host < positions.length; host++) {
            if (positions[host] > 0)
                entries.put(hosts().get(host), hosts.sequenceOf(hosts.event(host, positions[host])));
        }
        return VectorTime.of(entries);
    }

    VectorTime reversedTimeOf(int[] future) {
        Map<MemberId, Long> entries = new HashMap<>();
        for (int host = 0; host < future.length; host++) {
            entries.put(hosts().get(host), graph.hosts().length(host) - future[host] + 1L);
        }
        return VectorTime.of(entries);
    }

    void requireOwn(Execution owner) {
        if (owner != this) throw new IllegalArgumentException("these belong to two different executions");
    }
}
