package dev.hasse.trace;

import static dev.hasse.trace.Seeds.forRuns;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.time.Relation;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RelationCostTest {
    @Test
    void eachRelationTakesOneComparisonPerHostOfOneSet() {
        Set<Relation> reachedALargeBound = EnumSet.noneOf(Relation.class);
        forRuns(150, 10, 40, run -> {
            Execution execution = Traces.execution(run.log());
            EventSet x = execution.select(String.join(",", RandomRun.names(run.randomSet())));
            EventSet y = execution.select(String.join(",", RandomRun.names(run.randomSet())));
            for (Relation relation : Relation.values()) {
                int bound = bound(relation, x.hosts().size(), y.hosts().size());
                for (EventSet from : List.of(x, x.beginning(), x.end())) {
                    for (EventSet to : List.of(y, y.beginning(), y.end())) {
                        int[] count = {0};
                        from.summary().relates(relation, to.summary(), (a, b) -> ++count[0] > 0 && a <= b);
                        assertThat(count[0]).as("%s", relation).isBetween(1, bound);
                        // An answer that never lets the scan stop early gives the worst case.
                        assertThat(Math.max(
                                        comparisons(relation, from, to, true), comparisons(relation, from, to, false)))
                                .as("%s at worst", relation)
                                .isEqualTo(bound);
                    }
                }
                if (bound > 3) reachedALargeBound.add(relation);
            }
        });
        assertThat(reachedALargeBound).containsExactly(Relation.values());
    }

    @Test
    void aSetComputesItsCutsAndProxiesOnce() {
        EventSet set = Traces.execution(Traces.log("a a=1", "a a=2")).select("a");
        assertThat(set.summary()).isSameAs(set.summary());
        assertThat(set.beginning().summary()).isSameAs(set.beginning().summary());
        assertThat(set.end().summary()).isSameAs(set.end().summary());
    }

    private static int comparisons(Relation relation, EventSet x, EventSet y, boolean answer) {
        int[] count = {0};
        x.summary().relates(relation, y.summary(), (a, b) -> ++count[0] > 0 && answer);
        return count[0];
    }

    private static int bound(Relation relation, int hostsOfX, int hostsOfY) {
        return switch (relation) {
            case ALL_BEFORE_ALL, SOME_BEFORE_SOME -> Math.min(hostsOfX, hostsOfY);
            case EACH_BEFORE_SOME, ONE_BEFORE_ALL -> hostsOfX;
            case ALL_BEFORE_ONE, SOME_BEFORE_EACH -> hostsOfY;
        };
    }
}
