package dev.hasse.bench.internal.relations;

import dev.hasse.time.AbstractEvent;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.ProxyRelation;
import dev.hasse.time.Relation;
import dev.hasse.time.VectorTime;
import java.util.AbstractList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Queries on two sets, one wholly before the other, so that every size takes the same path through each test. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH calls the setup first.
public class RelationQueries {
    static final int FEW = 10;
    static final String MANY = "1000000";

    private static final List<MemberId> MEMBERS =
            IntStream.range(0, 5).mapToObj(i -> new MemberId("member-" + i, 1)).toList();

    @Param(MANY)
    public int largeSize;

    @Param({"false", "true"})
    public boolean large;

    private AbstractEvent x;
    private AbstractEvent y;

    @Setup
    public void summarise() {
        // Every fork builds both sizes, so that the JIT has seen the same work before it meets the query.
        List<AbstractEvent> smallSets = List.of(summary(0, FEW), summary(FEW, FEW));
        List<AbstractEvent> largeSets = List.of(summary(0, largeSize), summary(largeSize, largeSize));
        x = (large ? largeSets : smallSets).get(0);
        y = (large ? largeSets : smallSets).get(1);
        if (ProxyRelation.between(x, y).size() != 24 || !x.precedes(y) || y.precedes(x)) {
            throw new IllegalStateException(x + " should be wholly before " + y);
        }
    }

    @Benchmark
    public boolean concurrentWith() {
        return y.concurrentWith(x);
    }

    @Benchmark
    public Set<Relation> sixRelations() {
        return Relation.between(x, y);
    }

    @Benchmark
    public Set<ProxyRelation> allProxyRelations() {
        return ProxyRelation.between(x, y);
    }

    @Benchmark
    public AbstractEvent union() {
        return x.union(y);
    }

    /** The members take turns in rounds, and each event follows the whole round before it. Made on demand. */
    private static AbstractEvent summary(int offset, int events) {
        return AbstractEvent.of(new AbstractList<Event>() {
            @Override
            public Event get(int index) {
                long roundsBefore = ((long) offset + index) / MEMBERS.size();
                MemberId own = MEMBERS.get((offset + index) % MEMBERS.size());
                Map<MemberId, Long> time = new HashMap<>();
                Set<EventId> predecessors = new HashSet<>();
                for (MemberId member : roundsBefore == 0 ? List.<MemberId>of() : MEMBERS) {
                    time.put(member, roundsBefore);
                    predecessors.add(new EventId(member, roundsBefore));
                }
                time.put(own, roundsBefore + 1);
                return Event.of(new EventId(own, roundsBefore + 1), VectorTime.of(time), predecessors);
            }

            @Override
            public int size() {
                return events;
            }
        });
    }
}
