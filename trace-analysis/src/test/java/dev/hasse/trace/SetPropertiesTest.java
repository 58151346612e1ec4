package dev.hasse.trace;

import static dev.hasse.trace.RandomRun.holds;
import static dev.hasse.trace.RandomRun.names;
import static dev.hasse.trace.Seeds.entries;
import static dev.hasse.trace.Seeds.forRuns;
import static dev.hasse.trace.Traces.execution;
import static dev.hasse.trace.Traces.lines;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hasse.time.AbstractEvent;
import dev.hasse.time.ProxyRelation;
import dev.hasse.time.ProxyRelation.Proxy;
import dev.hasse.time.Relation;
import dev.hasse.trace.RandomRun.Step;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class SetPropertiesTest {
    @Test
    void aSetMatchesItsDefinitionsAlsoWhenBuiltAsAHierarchy() {
        forRuns(250, 5, 18, run -> {
            Execution execution = execution(run.log());
            List<Step> steps = run.randomSet();
            List<Step> closure = closure(run, steps);
            for (EventSet set : List.of(set(execution, steps), hierarchy(execution, steps))) {
                assertSame(
                        set.minimal(),
                        run.where(a -> steps.contains(a) && steps.stream().noneMatch(b -> b.before(a))));
                assertSame(
                        set.maximal(),
                        run.where(a -> steps.contains(a) && steps.stream().noneMatch(a::before)));
                assertSame(set.beginning().events(), proxy(Proxy.BEGINNING, steps));
                assertSame(set.end().events(), proxy(Proxy.END, steps));
                assertSame(set.convexClosure().events(), closure);
                assertSame(set.events(), steps);
                assertThat(set.isConvex()).isEqualTo(closure.equals(steps));
                assertThat(entries(set.past().time(), run.hosts))
                        .isEqualTo(run.countPerHost(a -> steps.stream().anyMatch(a::atMost)));
                assertThat(entries(set.reversedTime(), run.hosts))
                        .isEqualTo(run.countPerHost(a -> steps.stream().anyMatch(b -> b.atMost(a))));
            }
        });
    }

    @Test
    void allRelationsAndTheirWitnessesMatchTheirDefinitions() {
        Set<String> seen = new HashSet<>();
        forRuns(700, 5, 16, run -> {
            Execution execution = execution(run.log());
            List<Step> xs = run.randomSet();
            List<Step> ys = run.random.nextBoolean() ? run.randomSet() : laterSet(run);
            EventSet x = hierarchy(execution, xs);
            EventSet y = set(execution, ys);
            assertThat(x.precedes(y)).isEqualTo(precedes(xs, ys));
            assertThat(x.concurrentWith(y)).isEqualTo(!precedes(xs, ys) && !precedes(ys, xs));
            Set<ProxyRelation> expected = new HashSet<>();
            for (Relation relation : Relation.values()) {
                assertThat(x.relates(relation, y)).as("%s", relation).isEqualTo(holds(relation, xs, ys));
                assertWitness(relation, x.witness(relation, y), xs, ys);
                for (Proxy from : Proxy.values()) {
                    for (Proxy to : Proxy.values()) {
                        ProxyRelation proxied = new ProxyRelation(from, relation, to);
                        boolean holds = holds(relation, proxy(from, xs), proxy(to, ys));
                        assertThat(x.relates(proxied, y)).isEqualTo(holds);
                        if (holds) expected.add(proxied);
                        seen.add(proxied + " " + holds);
                    }
                }
            }
            assertThat(x.proxyRelationsTo(y)).isEqualTo(expected);
            AbstractEvent onlineX = AbstractEvent.of(x.events());
            AbstractEvent onlineY = AbstractEvent.of(y.events());
            assertThat(x.strongestRelationsTo(y)).isEqualTo(Relation.strongest(onlineX, onlineY));
            assertThat(x.strongestProxyRelationsTo(y)).isEqualTo(ProxyRelation.strongest(onlineX, onlineY));
        });
        assertThat(seen).as("each relation both held and failed").hasSize(48);
    }

    @Test
    void theSingleTimestampIsRightOrRefuses() {
        Set<String> seen = new HashSet<>();
        forRuns(400, 5, 16, run -> {
            Execution execution = execution(run.log());
            List<Step> as = run.randomSet();
            List<Step> bs = run.random.nextBoolean() ? run.randomSet() : closure(run, laterSet(run));
            SingleTimestamp a = set(execution, as).singleTimestamp();
            SingleTimestamp b = set(execution, bs).singleTimestamp();
            String refusal =
                    !closure(run, bs).equals(bs) ? "not convex" : Collections.disjoint(as, bs) ? "" : "overlap";
            if (refusal.isEmpty()) assertThat(a.precedes(b)).isEqualTo(precedes(as, bs));
            else
                assertThatIllegalArgumentException()
                        .isThrownBy(() -> a.precedes(b))
                        .withMessageContaining(refusal);
            seen.add(refusal.isEmpty() ? "" + precedes(as, bs) : refusal);
        });
        assertThat(seen).containsExactlyInAnyOrder("true", "false", "not convex", "overlap");
    }

    @Test
    void aDeepHierarchyNeedsNoDeepStack() {
        Execution execution = execution(Traces.log("a a=1", "a a=2"));
        EventSet leaf = execution.select("a:2");
        EventSet set = execution.select("a:1");
        for (int i = 0; i < 30_000; i++) set = set.union(set).union(leaf);
        assertThat(lines(set.events())).containsExactly("a:1", "a:2");
    }

    @Test
    void setsOfTwoExecutionsDoNotMix() {
        EventSet one = execution(Traces.log("a a=1")).select("a");
        EventSet other = execution(Traces.log("a a=1")).select("a");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> one.precedes(other))
                .withMessageContaining("different");
    }

    /** The witnesses of a side may be swapped for the whole set without changing the answer only if they prove it. */
    private static void assertWitness(Relation relation, Witness witness, List<Step> xs, List<Step> ys) {
        List<Step> shownX =
                xs.stream().filter(x -> lines(witness.x()).contains(x.name())).toList();
        List<Step> shownY =
                ys.stream().filter(y -> lines(witness.y()).contains(y.name())).toList();
        assertThat(shownX).isNotEmpty().hasSameSizeAs(witness.x());
        assertThat(shownY).isNotEmpty().hasSameSizeAs(witness.y());
        assertThat(List.of(holds(relation, xs, ys), holds(relation, shownX, shownY), holds(relation, shownX, ys)))
                .containsOnly(witness.holds());
        assertThat(holds(relation, xs, shownY)).isEqualTo(witness.holds());
    }

    private static List<Step> laterSet(RandomRun run) {
        int size = run.steps.size();
        return run.steps.subList(size - 1 - run.random.nextInt(Math.min(size, 3)), size);
    }

    private static boolean precedes(List<Step> as, List<Step> bs) {
        return as.stream().anyMatch(a -> bs.stream().anyMatch(a::atMost));
    }

    private static List<Step> closure(RandomRun run, List<Step> steps) {
        return run.where(between -> precedes(steps, List.of(between)) && precedes(List.of(between), steps));
    }

    private static List<Step> proxy(Proxy proxy, List<Step> steps) {
        return steps.stream()
                .filter(a -> steps.stream()
                        .noneMatch(b -> a.host() == b.host() && (proxy == Proxy.END ? a.before(b) : b.before(a))))
                .toList();
    }

    private static EventSet set(Execution execution, List<Step> steps) {
        return execution.setOf(
                steps.stream().map(step -> Traces.event(execution, step.name())).toList());
    }

    private static EventSet hierarchy(Execution execution, List<Step> steps) {
        if (steps.size() <= 2) return set(execution, steps);
        int middle = steps.size() / 2;
        return hierarchy(execution, steps.subList(0, middle + 1))
                .union(hierarchy(execution, steps.subList(middle, steps.size())));
    }

    private static void assertSame(List<TraceEvent> events, List<Step> steps) {
        assertThat(lines(events)).containsExactlyInAnyOrderElementsOf(names(steps));
    }
}
