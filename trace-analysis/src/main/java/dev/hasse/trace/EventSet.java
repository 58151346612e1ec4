package dev.hasse.trace;

import dev.hasse.time.MemberId;
import dev.hasse.time.ProxyRelation;
import dev.hasse.time.ProxyRelation.Proxy;
import dev.hasse.time.Relation;
import dev.hasse.time.VectorTime;
import dev.hasse.time.internal.Implications;
import dev.hasse.trace.internal.graph.Hosts;
import dev.hasse.trace.internal.graph.Summary;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A non-empty set of events of one {@link Execution}: an abstract event that knows its members and its future, which
 * an online {@link dev.hasse.time.AbstractEvent} cannot. Immutable and thread-safe.
 *
 * <p>A set computes its cuts once, when first needed. After that a relation costs one comparison per host of one of
 * the two sets.
 */
public final class EventSet {
    final Execution execution;
    private final Hosts hosts;
    private final List<EventSet> children;
    private volatile int @Nullable [] members;
    private volatile @Nullable Summary summary;
    private volatile @Nullable EventSet beginning;
    private volatile @Nullable EventSet end;

    EventSet(Execution execution, int[] ascending) {
        this.execution = execution;
        this.hosts = execution.graph.hosts();
        this.children = List.of();
        this.members = ascending;
    }

    private EventSet(EventSet left, EventSet right) {
        this.execution = left.execution;
        this.hosts = left.hosts;
        this.children = List.of(left, right);
        this.summary = left.summary().union(right.summary());
    }

    /** Returns the parent of both sets in a hierarchy. It costs O(hosts) and looks at no event. */
    public EventSet union(EventSet other) {
        execution.requireOwn(other.execution);
        return new EventSet(this, other);
    }

    /** Returns the events, by host and then by sequence. */
    public List<TraceEvent> events() {
        return execution.events(members());
    }

    /** Returns the number of events. */
    public int size() {
        return members().length;
    }

    /** Returns the hosts on which the set has events. */
    public List<MemberId> hosts() {
        return IntStream.of(summary().present())
                .mapToObj(execution.hosts()::get)
                .toList();
    }

    /** Returns the set's first event on each of its hosts. */
    public EventSet beginning() {
        EventSet known = beginning;
        if (known == null) beginning = known = new EventSet(execution, ends(summary()::first, host -> true));
        return known;
    }

    /** Returns the set's last event on each of its hosts. */
    public EventSet end() {
        EventSet known = end;
        if (known == null) end = known = new EventSet(execution, ends(summary()::last, host -> true));
        return known;
    }

    /** Returns the events that no other event of the set precedes. */
    public List<TraceEvent> minimal() {
        return execution.events(ends(summary()::first, summary()::firstIsMinimal));
    }

    /** Returns the events that no other event of the set follows. */
    public List<TraceEvent> maximal() {
        return execution.events(ends(summary()::last, summary()::lastIsMaximal));
    }

    /** Returns the least consistent cut that contains the set. */
    public Cut past() {
        return new Cut(execution, summary().time());
    }

    /** Returns how many events of each host follow or equal an event of the set. */
    public VectorTime reversedTime() {
        return execution.reversedTimeOf(summary().future());
    }

    /** Tells whether every event that lies between two of the set's is in the set. */
    public boolean isConvex() {
        int[] from = summary().future();
        int[] to = summary().time();
        return size()
                == IntStream.range(0, to.length)
                        .map(i -> Math.max(0, to[i] - from[i] + 1))
                        .sum();
    }

    /** Returns the set together with every event that lies between two of its own. */
    public EventSet convexClosure() {
        int[] from = summary().future();
        int[] to = summary().time();
        IntStream between = IntStream.range(0, to.length)
                .flatMap(host -> IntStream.rangeClosed(hosts.event(host, from[host]), hosts.event(host, to[host])));
        return new EventSet(execution, between.toArray());
    }

    /** Returns the one vector that decides precedence between disjoint convex sets. */
    public SingleTimestamp singleTimestamp() {
        return new SingleTimestamp(this);
    }

    /** Tells whether some event here precedes or equals some event there. It can hold both ways. */
    public boolean precedes(EventSet other) {
        execution.requireOwn(other.execution);
        return summary().precedes(other.summary());
    }

    /** Tells whether neither set {@link #precedes} the other. */
    public boolean concurrentWith(EventSet other) {
        return !precedes(other) && !other.precedes(this);
    }

    /** Tells whether the relation holds from this set to {@code y}. The sets may overlap. */
    public boolean relates(Relation relation, EventSet y) {
        execution.requireOwn(y.execution);
        return summary().relates(relation, y.summary(), Summary.Comparison.PLAIN);
    }

    /** Returns the relations that hold from this set to {@code y}. */
    public Set<Relation> relationsTo(EventSet y) {
        Set<Relation> holding = EnumSet.allOf(Relation.class);
        holding.removeIf(relation -> !relates(relation, y));
        return Collections.unmodifiableSet(holding);
    }

    /** Returns the relations to {@code y} that hold and follow from no other that holds: none, one or two. */
    public Set<Relation> strongestRelationsTo(EventSet y) {
        return Implications.strongest(relationsTo(y), Relation::implies);
    }

    /** Tells whether the relation holds from the beginning or end of this set to the beginning or end of {@code y}. */
    public boolean relates(ProxyRelation relation, EventSet y) {
        return proxy(relation.from()).relates(relation.relation(), y.proxy(relation.to()));
    }

    /** Returns those of the 32 relations, 24 of them distinct, that hold from this set to {@code y}. */
    public Set<ProxyRelation> proxyRelationsTo(EventSet y) {
        Set<ProxyRelation> holding = new LinkedHashSet<>();
        for (Proxy from : Proxy.values()) {
            for (Proxy to : Proxy.values()) {
                proxy(from).relationsTo(y.proxy(to)).forEach(r -> holding.add(new ProxyRelation(from, r, to)));
            }
        }
        return Collections.unmodifiableSet(holding);
    }

    /** Returns those of {@link #proxyRelationsTo} that follow from no other of them. */
    public Set<ProxyRelation> strongestProxyRelationsTo(EventSet y) {
        return Implications.strongest(proxyRelationsTo(y), ProxyRelation::implies);
    }

    /** Answers as {@link #relates} does, and names the events that show it. */
    public Witness witness(Relation relation, EventSet y) {
        return new WitnessSearch(this, y).find(relation);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof EventSet set && execution == set.execution && Arrays.equals(members(), set.members());
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(members());
    }

    @Override
    public String toString() {
        return size() <= 10 ? events().toString() : events().subList(0, 10) + " and " + (size() - 10) + " more";
    }

    Summary summary() {
        Summary known = summary;
        if (known == null) summary = known = Summary.of(execution.graph, members());
        return known;
    }

    int[] members() {
        int[] known = members;
        if (known == null) members = known = collectLeaves();
        return known;
    }

    /** Without recursion, because a hierarchy built by folding is as deep as it is wide. */
    private int[] collectLeaves() {
        BitSet events = new BitSet();
        Set<EventSet> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<EventSet> unvisited = new ArrayDeque<>(children);
        while (!unvisited.isEmpty()) {
            EventSet set = unvisited.pop();
            if (!seen.add(set)) continue;
            int[] known = set.members;
            if (known == null) unvisited.addAll(set.children);
            else IntStream.of(known).forEach(events::set);
        }
        return events.stream().toArray();
    }

    private EventSet proxy(Proxy proxy) {
        return proxy == Proxy.BEGINNING ? beginning() : end();
    }

    private int[] ends(IntUnaryOperator position, IntPredicate keep) {
        return IntStream.of(summary().present())
                .filter(keep)
                .map(host -> hosts.event(host, position.applyAsInt(host)))
                .toArray();
    }
}
