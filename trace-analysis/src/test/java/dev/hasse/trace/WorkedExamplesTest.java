package dev.hasse.trace;

import static dev.hasse.trace.Traces.event;
import static dev.hasse.trace.Traces.execution;
import static dev.hasse.trace.Traces.jsonLines;
import static dev.hasse.trace.Traces.lines;
import static dev.hasse.trace.Traces.log;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.time.MemberId;
import dev.hasse.time.Relation;
import dev.hasse.time.VectorTime;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class WorkedExamplesTest {
    private static final String RING = log(
            "a a=1",
            "a a=2",
            "b a=2 b=1",
            "b a=2 b=2",
            "b a=2 b=3",
            "c c=1",
            "c a=2 b=2 c=2",
            "c a=2 b=2 c=3",
            "a a=3 b=2 c=3");

    /** From figure 2 of Basten et al. No time is given: the rendezvous alone puts c:1 before b:1. */
    @Test
    void aRendezvousGivesItsForwardAndReversedTimes() {
        Trace trace = Traces.read(jsonLines(
                "{'id':'a:1'}",
                "{'id':'a:2'}",
                "{'id':'a:3'}",
                "{'id':'b:1'}",
                "{'id':'c:1'}",
                "{'id':'c:2'}",
                "{'id':'c:3'}",
                "{'type':'rendezvous','send':'b:1','receive':'c:2'}"));
        for (Execution execution :
                List.of(Traces.only(trace), execution(Traces.export(trace, Trace.Format.JSON_LINES)))) {
            assertThat(times(execution, TraceEvent::time)).isEqualTo("100 200 300 011 001 012 013");
            assertThat(times(execution, TraceEvent::reversedTime)).isEqualTo("300 200 100 012 013 002 001");
            assertThat(event(execution, "b:1").rendezvous()).contains(event(execution, "c:2"));
        }
    }

    @Test
    void whatFollowsTheSendOfARendezvousFollowsItsReceive() {
        Execution execution = execution(jsonLines(
                "{'id':'a:1'}",
                "{'id':'a:2'}",
                "{'id':'b:1'}",
                "{'id':'c:1','predecessors':['a:1']}",
                "{'type':'rendezvous','send':'a:1','receive':'b:1'}"));
        assertThat(times(execution, TraceEvent::time)).isEqualTo("100 210 110 111");
    }

    @Test
    void aMessageAroundThreeHosts() {
        Execution ring = execution(RING);
        assertThat(times(ring, TraceEvent::reversedTime)).isEqualTo("332 232 100 132 122 010 103 102 101");
        assertThat(ring.consistentCuts()).hasSize(18);
        VectorTime inconsistent =
                VectorTime.of(Map.of(new MemberId("a", 0), 3L, new MemberId("b", 0), 1L, new MemberId("c", 0), 2L));
        assertThat(digits(ring, ring.cut(inconsistent).greatestConsistentBelow().time()))
                .isEqualTo("211");
        assertThat(digits(ring, ring.select("b:3,c:1").past().time())).isEqualTo("231");
        assertThat(lines(ring.select("a:2,c:2").convexClosure().events())).containsExactly("a:2", "b:1", "b:2", "c:2");
        assertThat(digits(ring, ring.select("b:1-2").singleTimestamp().vector()))
                .isEqualTo("200");
        assertThat(digits(ring, ring.select("c:2-3").singleTimestamp().vector()))
                .isEqualTo("221");
        assertThat(ring.select("a:1,b:3").relationsTo(ring.select("b:1,c:2")))
                .containsExactly(Relation.ONE_BEFORE_ALL, Relation.SOME_BEFORE_EACH, Relation.SOME_BEFORE_SOME);
    }

    @Test
    void relationsThatShowOnOnlyOneOfTheSetsHosts() {
        Execution gather = execution(log("a a=1", "b b=1", "c a=1 c=1", "c a=1 b=1 c=2"));
        assertThat(gather.select("a,b").relates(Relation.ALL_BEFORE_ONE, gather.select("c:2")))
                .isTrue();
        Execution scatter = execution(log("a a=1", "a a=2", "b a=1 b=1", "c a=2 c=1"));
        assertThat(scatter.select("a:1").relates(Relation.ONE_BEFORE_ALL, scatter.select("b,c")))
                .isTrue();
    }

    private static String times(Execution execution, Function<TraceEvent, VectorTime> time) {
        return execution.select("a,b,c").events().stream()
                .map(event -> digits(execution, time.apply(event)))
                .collect(Collectors.joining(" "));
    }

    private static String digits(Execution execution, VectorTime time) {
        return execution.hosts().stream().map(host -> "" + time.get(host)).collect(Collectors.joining());
    }
}
