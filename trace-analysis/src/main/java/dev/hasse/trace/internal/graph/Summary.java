package dev.hasse.trace.internal.graph;

import dev.hasse.time.Relation;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A non-empty set of events, reduced to its ends on each host and Kshemkalyani's four cuts. */
public final class Summary {
    /** The one operation that relations are made of, so that its uses can be counted. */
    @FunctionalInterface
    public interface Comparison {
        Comparison PLAIN = (a, b) -> a <= b;

        boolean atMost(int a, int b);
    }

    private static final int NONE = Integer.MAX_VALUE;

    private final int[] first;
    private final int[] last;
    private final int[] beforeAll;
    private final int[] beforeSome;
    private final int[] afterSome;
    private final int[] afterAll;
    private final int[] present;

    private Summary(int[] first, int[] last, int[] beforeAll, int[] beforeSome, int[] afterSome, int[] afterAll) {
        this.first = first;
        this.last = last;
        this.beforeAll = beforeAll;
        this.beforeSome = beforeSome;
        this.afterSome = afterSome;
        this.afterAll = afterAll;
        this.present =
                IntStream.range(0, last.length).filter(host -> last[host] > 0).toArray();
    }

    /** Summarises events given in ascending order. Only the first and last on each host are looked at. */
    public static Summary of(EventGraph graph, int[] events) {
        Hosts hosts = graph.hosts();
        int width = hosts.count();
        int[] first = Vectors.filled(width, NONE);
        int[] last = new int[width];
        int[] beforeAll = Vectors.filled(width, NONE);
        int[] beforeSome = new int[width];
        int[] afterSome = Vectors.filled(width, NONE);
        int[] afterAll = new int[width];
        for (int i = 0; i < events.length; i++) {
            int host = hosts.hostOf(events[i]);
            boolean begins = i == 0 || hosts.hostOf(events[i - 1]) != host;
            boolean ends = i == events.length - 1 || hosts.hostOf(events[i + 1]) != host;
            if (!begins && !ends) continue;
            int[] past = graph.time(events[i]).clone();
            past[host]--;
            int[] next = graph.future(events[i]);
            next[host]++;
            if (begins) {
                first[host] = hosts.positionOf(events[i]);
                Vectors.lower(beforeAll, past);
                Vectors.lower(afterSome, next);
            }
            if (ends) {
                last[host] = hosts.positionOf(events[i]);
                Vectors.raise(beforeSome, past);
                Vectors.raise(afterAll, next);
            }
        }
        return new Summary(first, last, beforeAll, beforeSome, afterSome, afterAll);
    }

    public Summary union(Summary other) {
        return new Summary(
                Vectors.lower(first.clone(), other.first),
                Vectors.raise(last.clone(), other.last),
                Vectors.lower(beforeAll.clone(), other.beforeAll),
                Vectors.raise(beforeSome.clone(), other.beforeSome),
                Vectors.lower(afterSome.clone(), other.afterSome),
                Vectors.raise(afterAll.clone(), other.afterAll));
    }

    /** Lends the hosts on which the set has events. */
    public int[] present() {
        return present;
    }

    public int first(int host) {
        return first[host];
    }

    public int last(int host) {
        return last[host];
    }

    /** Returns the least consistent cut that holds the set. */
    public int[] time() {
        return Vectors.raise(last.clone(), beforeSome);
    }

    /** Returns, for each host, the first position that follows or equals an event of the set. */
    public int[] future() {
        return Vectors.lower(first.clone(), afterSome);
    }

    /** Tells whether no event of the set precedes its first one on this host. */
    public boolean firstIsMinimal(int host) {
        return first[host] < afterSome[host];
    }

    /** Tells whether no event of the set follows its last one on this host. */
    public boolean lastIsMaximal(int host) {
        return last[host] > beforeSome[host];
    }

    /** Weak precedence: some event here precedes or equals some event there. */
    public boolean precedes(Summary y) {
        return any(host -> first[host] <= Math.max(y.last[host], y.beforeSome[host]));
    }

    /** Tests a relation from this set to {@code y}, with one comparison per host of one of the two. */
    public boolean relates(Relation relation, Summary y, Comparison is) {
        boolean narrower = present.length <= y.present.length;
        return switch (relation) {
            case ALL_BEFORE_ALL ->
                narrower
                        ? all(i -> is.atMost(last[i], y.beforeAll[i]))
                        : y.all(j -> is.atMost(afterAll[j], y.first[j]));
            case EACH_BEFORE_SOME -> all(i -> is.atMost(last[i], y.beforeSome[i]));
            case ALL_BEFORE_ONE -> y.any(j -> is.atMost(afterAll[j], y.last[j]));
            case ONE_BEFORE_ALL -> any(i -> is.atMost(first[i], y.beforeAll[i]));
            case SOME_BEFORE_EACH -> y.all(j -> is.atMost(afterSome[j], y.first[j]));
            case SOME_BEFORE_SOME ->
                narrower
                        ? any(i -> is.atMost(first[i], y.beforeSome[i]))
                        : y.any(j -> is.atMost(afterSome[j], y.last[j]));
        };
    }

    private boolean any(IntPredicate test) {
        for (int host : present) {
            if (test.test(host)) return true;
        }
        return false;
    }

    private boolean all(IntPredicate test) {
        return !any(test.negate());
    }
}
