package dev.hasse.trace;

import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.Order;
import dev.hasse.time.VectorTime;
import dev.hasse.trace.internal.graph.EventGraph;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An event of a recorded {@link Execution}, which also knows its future. Immutable and thread-safe. */
public final class TraceEvent implements Event {
    final Execution execution;
    final int index;
    private final EventGraph graph;

    TraceEvent(Execution execution, int index) {
        this.execution = execution;
        this.index = index;
        this.graph = execution.graph;
    }

    @Override
    public EventId id() {
        return new EventId(
                execution.hosts().get(graph.hosts().hostOf(index)),
                graph.hosts().sequenceOf(index));
    }

    /** Returns {@code host:n}, as {@link Execution#select} reads it. The incarnation is given only where it must be. */
    public String name() {
        return graph.hosts().nameOf(index);
    }

    /** Returns the text as it was logged, so it may hold markup and control characters. */
    public String text() {
        return graph.details(index).text();
    }

    /** Returns the recorded fields, or the other named groups of the log's regex. */
    public Map<String, String> fields() {
        return graph.details(index).fieldMap();
    }

    /** Returns {@code file:line} of the event's first record. */
    public String location() {
        return graph.details(index).location().toString();
    }

    @Override
    public VectorTime time() {
        return execution.timeOf(graph.time(index));
    }

    /** Returns how many events of each host follow or equal this one. */
    public VectorTime reversedTime() {
        return execution.reversedTimeOf(graph.future(index));
    }

    /** Returns the length of the longest chain that ends with this event. */
    public long lamportTime() {
        return graph.lamport(index);
    }

    @Override
    public Set<EventId> predecessors() {
        Set<EventId> ids = new LinkedHashSet<>();
        immediatePredecessors().forEach(event -> ids.add(event.id()));
        return Collections.unmodifiableSet(ids);
    }

    /** Returns the events that precede this one with nothing in between, by host. */
    public List<TraceEvent> immediatePredecessors() {
        return execution.events(graph.predecessors(index));
    }

    /** Returns the events that follow this one with nothing in between, by host. */
    public List<TraceEvent> immediateSuccessors() {
        return execution.events(graph.successors(index));
    }

    /** Returns the other half, if this event is the send or the receive of a rendezvous. */
    public Optional<TraceEvent> rendezvous() {
        int partner = graph.partner(index);
        return partner < 0 ? Optional.empty() : Optional.of(new TraceEvent(execution, partner));
    }

    /** Tells how this event stands to another of its execution, in constant time. */
    public Order compare(TraceEvent other) {
        execution.requireOwn(other.execution);
        if (index == other.index) return Order.EQUAL;
        if (graph.before(index, other.index)) return Order.BEFORE;
        return graph.before(other.index, index) ? Order.AFTER : Order.CONCURRENT;
    }

    @Override
    public boolean follows(EventId earlier) {
        int host = graph.hosts().indexOf(earlier.member());
        int position = host < 0 ? 0 : graph.time(index)[host];
        return position > 0
                && earlier.sequence() <= graph.hosts().sequenceOf(graph.hosts().event(host, position))
                && !earlier.equals(id());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Event event && id().equals(event.id());
    }

    @Override
    public int hashCode() {
        return id().hashCode();
    }

    @Override
    public String toString() {
        return name();
    }
}
