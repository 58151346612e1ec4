package dev.hasse.time;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.time.ConvexClosure.Convexity;
import dev.hasse.time.ProxyRelation.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiPredicate;

/** Checks each query against its definition, written with quantifiers over a given true order. */
public final class Definitions {
    private final BiPredicate<Event, Event> before;

    public Definitions(BiPredicate<Event, Event> before) {
        this.before = before;
    }

    /** Picks a few events from a stretch of the list, so that two picks may be far apart or overlap. */
    public static List<Event> pick(List<Event> events, Random random) {
        int from = random.nextInt(events.size());
        int span = 1 + random.nextInt(events.size() - from);
        List<Event> picked = new ArrayList<>();
        for (int left = 1 + random.nextInt(6); left > 0; left--) {
            picked.add(events.get(from + random.nextInt(span)));
        }
        return picked;
    }

    public void checkEvents(Event a, Event b) {
        boolean same = a.id().equals(b.id());
        Order order = before.test(a, b) ? Order.BEFORE : before.test(b, a) ? Order.AFTER : Order.CONCURRENT;
        assertThat(a.time().compare(b.time())).as("%s to %s", a, b).isEqualTo(same ? Order.EQUAL : order);
        assertThat(a.happenedBefore(b)).isEqualTo(before.test(a, b));
        assertThat(a.concurrentWith(b)).isEqualTo(!same && order == Order.CONCURRENT);
        int total = Event.totalOrder().compare(a, b);
        assertThat(total == 0).isEqualTo(same);
        assertThat(total < 0 || !before.test(a, b)).isTrue();
        assertThat(Integer.signum(Event.totalOrder().compare(b, a))).isEqualTo(-Integer.signum(total));
    }

    /** Checks every query from {@code xs} to {@code ys}, which the two summaries must stand for. */
    public void checkRelations(AbstractEvent x, List<Event> xs, AbstractEvent y, List<Event> ys) {
        assertThat(x.precedes(y)).as("%s precedes %s", xs, ys).isEqualTo(precedes(xs, ys));
        assertThat(x.concurrentWith(y)).isEqualTo(!precedes(xs, ys) && !precedes(ys, xs));
        Set<ProxyRelation> expected = new HashSet<>();
        for (Relation relation : Relation.values()) {
            assertThat(relation.holds(x, y)).as("%s %s %s", xs, relation, ys).isEqualTo(holds(relation, xs, ys));
            for (Proxy from : Proxy.values()) {
                for (Proxy to : Proxy.values()) {
                    if (holds(relation, proxy(from, xs), proxy(to, ys))) {
                        expected.add(new ProxyRelation(from, relation, to));
                    }
                }
            }
        }
        assertThat(ProxyRelation.between(x, y)).as("%s to %s", xs, ys).isEqualTo(expected);
    }

    /** Checks the closure of a set, given the kept part of all events. */
    public ConvexClosure checkClosure(List<Event> set, List<Event> kept, List<Event> all) {
        ConvexClosure closure = ConvexClosure.of(set, kept);
        List<Event> between = all.stream()
                .filter(e -> !set.contains(e) && precedes(set, List.of(e)) && precedes(List.of(e), set))
                .toList();
        List<Event> seen = between.stream().filter(kept::contains).toList();
        assertThat(closure.interfering()).as("between %s", set).containsExactlyInAnyOrderElementsOf(seen);
        Set<Event> whole = new HashSet<>(set);
        whole.addAll(seen);
        assertThat(closure.events()).containsExactlyInAnyOrderElementsOf(whole).isSortedAccordingTo(Event.totalOrder());
        for (Event event : all) {
            boolean known = kept.contains(event) || set.contains(event);
            if (known || between.contains(event)) {
                assertThat(isMissing(closure, event.id()))
                        .as("%s is missing from %s: %s", event, set, closure)
                        .isEqualTo(!known);
            }
        }
        assertThat(closure.convexity() == Convexity.NOT_CONVEX).isEqualTo(!seen.isEmpty());
        assertThat(closure.convexity() != Convexity.CONVEX || between.isEmpty()).isTrue();
        return closure;
    }

    private static boolean isMissing(ConvexClosure closure, EventId id) {
        return closure.missing().stream()
                .anyMatch(gap -> gap.member().equals(id.member())
                        && gap.first() <= id.sequence()
                        && id.sequence() <= gap.last());
    }

    private boolean precedes(List<Event> xs, List<Event> ys) {
        return !Collections.disjoint(xs, ys) || holds(Relation.SOME_BEFORE_SOME, xs, ys);
    }

    private boolean holds(Relation relation, List<Event> xs, List<Event> ys) {
        return switch (relation) {
            case ALL_BEFORE_ALL -> xs.stream().allMatch(x -> ys.stream().allMatch(y -> before.test(x, y)));
            case EACH_BEFORE_SOME -> xs.stream().allMatch(x -> ys.stream().anyMatch(y -> before.test(x, y)));
            case ALL_BEFORE_ONE -> ys.stream().anyMatch(y -> xs.stream().allMatch(x -> before.test(x, y)));
            case ONE_BEFORE_ALL -> xs.stream().anyMatch(x -> ys.stream().allMatch(y -> before.test(x, y)));
            case SOME_BEFORE_EACH -> ys.stream().allMatch(y -> xs.stream().anyMatch(x -> before.test(x, y)));
            case SOME_BEFORE_SOME -> xs.stream().anyMatch(x -> ys.stream().anyMatch(y -> before.test(x, y)));
        };
    }

    private List<Event> proxy(Proxy proxy, List<Event> set) {
        return set.stream()
                .filter(event -> set.stream()
                        .filter(other -> other.id().member().equals(event.id().member()))
                        .noneMatch(other ->
                                proxy == Proxy.BEGINNING ? before.test(other, event) : before.test(event, other)))
                .toList();
    }
}
