package dev.hasse.trace;

import static dev.hasse.trace.RandomRun.names;
import static dev.hasse.trace.Seeds.entries;
import static dev.hasse.trace.Seeds.forRuns;
import static dev.hasse.trace.Traces.event;
import static dev.hasse.trace.Traces.execution;
import static dev.hasse.trace.Traces.lines;
import static dev.hasse.trace.Traces.only;
import static dev.hasse.trace.Traces.outline;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.time.Event;
import dev.hasse.time.Order;
import dev.hasse.trace.RandomRun.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OrderPropertiesTest {
    @Test
    void everyQueryOnEventsMatchesItsDefinition() {
        forRuns(120, 6, 22, run -> {
            Execution execution = execution(run.log());
            assertSameOrder(execution, run.steps);
            for (Step step : run.steps) {
                TraceEvent event = event(execution, step.name());
                assertThat(entries(event.time(), run.hosts)).isEqualTo(run.time(step));
                assertThat(entries(event.reversedTime(), run.hosts)).isEqualTo(run.countPerHost(step::atMost));
                Event copy = Event.of(event.id(), event.time(), event.predecessors());
                assertThat(copy).isEqualTo(event).hasSameHashCodeAs(event);
            }
        });
    }

    @Test
    void timesFollowFromPredecessors() {
        forRuns(
                80,
                6,
                22,
                run -> assertThat(outline(execution(Traces.HEADER + run.jsonLines(run.steps, false))))
                        .isEqualTo(outline(execution(run.log()))));
    }

    @Test
    void overlappingPartialRecordingsKeepTheTrueOrderAndSurviveExport() {
        forRuns(100, 5, 20, run -> {
            String start = Traces.HEADER + "{\"type\":\"start\",\"cut\":"
                    + RandomRun.clock(run.countPerHost(step -> true)) + "}\n";
            List<Step> first = run.randomSet();
            List<Step> second = run.randomSet();
            Trace trace = Traces.read(start + run.jsonLines(first, true), Traces.HEADER + run.jsonLines(second, true));
            assertSameOrder(only(trace), run.where(step -> first.contains(step) || second.contains(step)));
            assertThat(lines(trace.warnings())).allMatch(warning -> warning.contains("the recording stopped"));

            assertThat(outline(execution(Traces.export(trace, Trace.Format.JSON_LINES))))
                    .isEqualTo(outline(only(trace)));
            assertThat(execution(Traces.export(trace, Trace.Format.SHIVIZ)).statistics())
                    .isEqualTo(only(trace).statistics());
        });
    }

    @Test
    void aChangedClockIsAcceptedExactlyIfItIsStillPossible() {
        int[] verdicts = new int[2];
        forRuns(600, 4, 12, run -> {
            Map<String, List<Integer>> clocks = new HashMap<>();
            run.steps.forEach(step -> clocks.put(step.name(), new ArrayList<>(run.time(step))));
            Step victim = run.steps.get(run.random.nextInt(run.steps.size()));
            int host = run.random.nextInt(run.hosts);
            if (host == victim.host()) return;
            clocks.get(victim.name()).set(host, run.random.nextInt(run.on(host).size() + 1));
            String log = run.steps.stream()
                    .map(step -> "h" + step.host() + " " + RandomRun.clock(clocks.get(step.name())) + "\ntext\n")
                    .collect(Collectors.joining());
            boolean possible =
                    run.steps.stream().allMatch(b -> run.steps.stream().allMatch(a -> fits(a, b, clocks)));
            verdicts[possible ? 1 : 0]++;
            if (possible) assertThat(execution(log).events()).hasSameSizeAs(run.steps);
            else assertThat(Traces.errors(log)).isNotEmpty();
        });
        assertThat(Math.min(verdicts[0], verdicts[1])).isGreaterThan(50);
    }

    private static boolean fits(Step a, Step b, Map<String, List<Integer>> clocks) {
        List<Integer> ofA = clocks.get(a.name());
        List<Integer> ofB = clocks.get(b.name());
        if (a.equals(b) || ofB.get(a.host()) < a.sequence()) return true;
        return !ofA.equals(ofB) && IntStream.range(0, ofA.size()).allMatch(i -> ofA.get(i) <= ofB.get(i));
    }

    private static void assertSameOrder(Execution execution, List<Step> steps) {
        Map<Step, TraceEvent> events = new HashMap<>();
        steps.forEach(step -> events.put(step, event(execution, step.name())));
        Map<Step, Integer> chains = new HashMap<>();
        long edges = 0;
        long cross = 0;
        long ordered = 0;
        for (Step b : steps) {
            TraceEvent event = events.get(b);
            List<Step> before =
                    steps.stream().filter(a -> RandomRun.covers(steps, a, b)).toList();
            List<Step> after =
                    steps.stream().filter(c -> RandomRun.covers(steps, b, c)).toList();
            assertThat(lines(event.immediatePredecessors())).containsExactlyInAnyOrderElementsOf(names(before));
            assertThat(lines(event.immediateSuccessors())).containsExactlyInAnyOrderElementsOf(names(after));
            chains.put(
                    b,
                    1
                            + steps.stream()
                                    .filter(a -> a.before(b))
                                    .mapToInt(chains::get)
                                    .max()
                                    .orElse(0));
            assertThat(event.lamportTime()).isEqualTo((long) chains.get(b));
            edges += before.size();
            cross += before.stream().filter(a -> a.host() != b.host()).count();
            ordered += steps.stream().filter(a -> a.before(b)).count();
            assertThat(steps).allMatch(a -> events.get(a).compare(event) == order(a, b));
            assertThat(steps).allMatch(a -> events.get(a).happenedBefore(event) == a.before(b));
        }
        int hosts = (int) steps.stream().map(Step::host).distinct().count();
        int longest = chains.values().stream().max(Integer::compare).orElseThrow();
        long pairs = steps.size() * (steps.size() - 1L) / 2;
        assertThat(execution.statistics())
                .isEqualTo(new Statistics(hosts, steps.size(), edges, cross, ordered, pairs - ordered, longest));
        List<TraceEvent> chain = execution.longestChain();
        assertThat(chain).hasSize(longest);
        for (int i = 1; i < longest; i++)
            assertThat(chain.get(i - 1).compare(chain.get(i))).isEqualTo(Order.BEFORE);
        assertThat(execution.events()).extracting(TraceEvent::lamportTime).isSorted();
    }

    private static Order order(Step a, Step b) {
        if (a.equals(b)) return Order.EQUAL;
        return a.before(b) ? Order.BEFORE : b.before(a) ? Order.AFTER : Order.CONCURRENT;
    }
}
