package dev.hasse.trace;

import static dev.hasse.trace.Seeds.entries;
import static dev.hasse.trace.Seeds.forRuns;
import static dev.hasse.trace.Traces.execution;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import dev.hasse.trace.Detection.Verdict;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CutPropertiesTest {
    @Test
    void cutsMatchTheirDefinitions() {
        forRuns(80, 4, 10, run -> {
            Execution execution = execution(run.log());
            List<List<Integer>> consistent = consistentCuts(run);
            assertThat(execution.consistentCuts().map(cut -> entries(cut.time(), run.hosts)))
                    .containsExactlyElementsOf(consistent);
            for (List<Integer> vector : allCuts(run)) {
                Cut cut = cut(execution, vector);
                assertThat(cut.isConsistent()).isEqualTo(consistent.contains(vector));
                List<Integer> above = entries(cut.leastConsistentAbove().time(), run.hosts);
                List<Integer> below = entries(cut.greatestConsistentBelow().time(), run.hosts);
                assertThat(consistent)
                        .contains(above, below)
                        .allMatch(other -> within(vector, other) == within(above, other))
                        .allMatch(other -> within(other, vector) == within(other, below));
                assertThat(cut.union(cut.leastConsistentAbove())).isEqualTo(cut.leastConsistentAbove());
                assertThat(cut.intersection(cut.leastConsistentAbove())).isEqualTo(cut);
                if (!cut.isConsistent()) continue;
                assertThat(cut.successors().stream().map(next -> entries(next.time(), run.hosts)))
                        .containsExactlyInAnyOrderElementsOf(consistent.stream()
                                .filter(next -> isStep(vector, next))
                                .toList());
            }
        });
    }

    @Test
    void possiblyAndDefinitelyMatchTheirDefinitions() {
        Set<String> outcomes = new HashSet<>();
        forRuns(200, 4, 10, run -> {
            Execution execution = execution(run.log());
            List<List<Integer>> consistent = consistentCuts(run);
            double share = run.random.nextDouble() * 0.4;
            List<List<Integer>> marked = consistent.stream()
                    .filter(cut -> run.random.nextDouble() < share)
                    .toList();
            Predicate<Cut> predicate = cut -> marked.contains(entries(cut.time(), run.hosts));
            // Lexicographic order puts each cut after all that lead to it.
            List<List<Integer>> reachedUnmarked = new ArrayList<>();
            for (List<Integer> cut : consistent) {
                boolean reached = sum(cut) == 0 || reachedUnmarked.stream().anyMatch(from -> isStep(from, cut));
                if (reached && !marked.contains(cut)) reachedUnmarked.add(cut);
            }
            boolean avoidable = reachedUnmarked.contains(consistent.get(consistent.size() - 1));

            Detection possibly = execution.possibly(predicate, consistent.size());
            Detection definitely = execution.definitely(predicate, consistent.size());
            assertThat(possibly.verdict()).isEqualTo(marked.isEmpty() ? Verdict.NO : Verdict.YES);
            assertThat(possibly.witness().filter(predicate).isPresent()).isEqualTo(!marked.isEmpty());
            assertThat(definitely.verdict()).isEqualTo(avoidable ? Verdict.NO : Verdict.YES);
            outcomes.add(possibly.verdict() + " " + definitely.verdict());
        });
        assertThat(outcomes).containsExactlyInAnyOrder("NO NO", "YES NO", "YES YES");
    }

    @Test
    void aHugeLatticeIsEnumeratedLazilyAndSearchedWithinTheBudget() {
        Execution execution = execution(Traces.log(
                IntStream.range(0, 80).mapToObj(i -> "h" + i + " h" + i + "=1").toArray(String[]::new)));
        assertThat(execution.consistentCuts().limit(4).map(Cut::size)).containsExactly(0, 1, 1, 2);
        for (Detection detection :
                List.of(execution.possibly(cut -> false, 500), execution.definitely(cut -> cut.size() == 40, 500))) {
            assertThat(detection.verdict()).isEqualTo(Verdict.UNKNOWN);
            assertThat(detection.cutsTested()).isEqualTo(500);
        }
    }

    private static List<List<Integer>> allCuts(RandomRun run) {
        List<List<Integer>> cuts = List.of(List.of());
        for (int host = 0; host < run.hosts; host++) {
            List<List<Integer>> longer = new ArrayList<>();
            for (List<Integer> cut : cuts) {
                for (int count = 0; count <= run.on(host).size(); count++) {
                    longer.add(new ArrayList<>(cut));
                    longer.get(longer.size() - 1).add(count);
                }
            }
            cuts = longer;
        }
        return cuts;
    }

    private static List<List<Integer>> consistentCuts(RandomRun run) {
        return allCuts(run).stream()
                .filter(cut -> run.where(in -> in.sequence() <= cut.get(in.host())).stream()
                        .flatMap(in -> run.where(earlier -> earlier.before(in)).stream())
                        .allMatch(earlier -> earlier.sequence() <= cut.get(earlier.host())))
                .toList();
    }

    private static Cut cut(Execution execution, List<Integer> vector) {
        Map<MemberId, Long> time = new HashMap<>();
        for (int host = 0; host < vector.size(); host++) time.put(Seeds.host(host), (long) vector.get(host));
        return execution.cut(VectorTime.of(time));
    }

    private static boolean within(List<Integer> a, List<Integer> b) {
        return IntStream.range(0, a.size()).allMatch(i -> a.get(i) <= b.get(i));
    }

    private static boolean isStep(List<Integer> from, List<Integer> to) {
        return within(from, to) && sum(to) == sum(from) + 1;
    }

    private static int sum(List<Integer> cut) {
        return cut.stream().mapToInt(Integer::intValue).sum();
    }
}
