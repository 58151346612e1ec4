package dev.hasse.trace;

import static dev.hasse.trace.Traces.errors;
import static dev.hasse.trace.Traces.event;
import static dev.hasse.trace.Traces.lines;
import static dev.hasse.trace.Traces.log;
import static dev.hasse.trace.Traces.only;
import static dev.hasse.trace.Traces.readLeniently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.hasse.time.Order;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DamagedLogTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a a=1;a a=2;b a=2 b=1;b a=1 b=2 | f0:7: the entry for a falls from 2 at b:1 (f0:5) to 1 at b:2",
                "a a=1;b a=1 b=1;c b=1 c=1 | f0:5: part of the past is missing: c:1 follows b:1 (f0:3), whose entry for a"
                        + " is 1, but its own is only 0",
                "a a=1 b=1;b a=1 b=1 | f0:1: there is a cycle: a:1 follows b:1 (f0:3), whose clock already has a:1",
            })
    void impossibleClocksAreErrorsEvenIfLenient(String entries, String error) {
        assertThat(errors(log(entries.split(";", -1)))).startsWith(error);
        assertThat(errors(new TraceReader().lenient(true), log(entries.split(";", -1))))
                .startsWith(error);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "a a=1;a a=4;b a=4 b=1 | 3 | f0:3: the counter of a skips from 1 to 4: a:2-3 are in no file",
                "a a=2 | 1 | f0:1: the counter of a starts at 2, not at 1: a:1 is in no file",
                "a a=1;b a=7 b=1 | 2 | f0:3: this clock names a:7, which is in no file: a ends at 1",
                "b z=2 b=1 | 1 | f0:1: this clock names z:2, which is in no file: z has 0 events",
                "a a=1;a a=2;a a=2 | 2 | f0:5: the counter of a is 2 here, but had already reached 2: it repeats",
                "a a=1;b a=1 | 1 | f0:3: the clock has no entry for its own host, \"b\"",
                "a a=1;b b=x | 1 | f0:3: the clock {\"b\":x} is not a JSON object",
                "a a=1;b b=1 a=-1 | 1 | f0:3: the clock's entry for a is -1, not a whole number",
                "a a=1;b b=1.5 | 1 | f0:3: the clock's entry for b is 1.5, not a whole number",
                "a a=1;b b=99999999999999999999 | 1 | f0:3: the clock's entry for b is 99999999999999999999, not",
                "a a=1;b b=1 b=2 | 1 | f0:3: the clock has two entries for b",
            })
    void whatHasOneRepairIsAnErrorOrIsRepairedAloud(String entries, int eventsLeft, String problem) {
        String log = log(entries.split(";", -1));
        assertThat(errors(log)).singleElement().asString().startsWith(problem).contains("--lenient would");
        Trace repaired = readLeniently(log);
        assertThat(lines(repaired.warnings()))
                .singleElement()
                .asString()
                .startsWith(problem)
                .contains("Repair made");
        assertThat(only(repaired).events()).hasSize(eventsLeft);
    }

    @Test
    void aRestartedHostIsSplitIfEveryClockMeansOneRun() {
        String log =
                log("a a=1", "a a=2", "b a=2 b=1") + log("a a=1", "b a=2 b=2").replace("text", "again");
        assertThat(errors(log))
                .singleElement()
                .asString()
                .startsWith("f0:7: the counter of a is 1 here, but had already reached 2: it began again");
        Execution repaired = only(readLeniently(log));
        assertThat(lines(repaired.events())).containsExactlyInAnyOrder("a:1", "a:2", "a#2:1", "b:1", "b:2");
        assertThat(event(repaired, "a#2:1").compare(event(repaired, "b:2"))).isEqualTo(Order.CONCURRENT);
    }

    @Test
    void knowledgeOfTheFirstRunOutlivesNewsOfTheSecond() {
        String log = log("a a=1 c=1", "c c=1", "b a=1 b=1 c=1", "d d=1", "a a=1 d=1", "a a=2 d=1", "b a=2 b=2 c=1 d=1");
        Execution repaired = only(readLeniently(log));
        assertThat(lines(event(repaired, "b:2").immediatePredecessors())).containsExactly("a#2:2", "b:1");
        assertThat(event(repaired, "a:1").compare(event(repaired, "b:2"))).isEqualTo(Order.BEFORE);
    }

    @Test
    void anAmbiguousRestartIsNotGuessedAt() {
        String log = log("a a=1", "a a=2", "b a=1 b=1") + "a {\"a\":1}\nagain\n";
        assertThat(errors(new TraceReader().lenient(true), log))
                .singleElement()
                .asString()
                .contains("f0:7:", "unclear which run the a:1 at f0:5 means");
    }

    @Test
    void errorsOfEveryKindComeEarliestFirst() {
        String first = log("z z=1 a=1", "z z=2", "a a=1", "a a=3");
        assertThat(errors(first, log("b b=oops")))
                .extracting(error -> error.substring(0, 14))
                .containsExactly("f0:3: the entr", "f0:7: the coun", "f1:1: the cloc");
    }

    @Test
    void aFloodOfErrorsIsCountedAndTheEarliestKept() {
        String log = log(
                IntStream.range(0, 250).mapToObj(i -> "a a=" + (500 - 2 * i)).toArray(String[]::new));
        TraceException failure = assertThrows(TraceException.class, () -> Traces.read(log));
        assertThat(failure).hasMessageStartingWith("f0:1:").hasMessageEndingWith("(and 249 more errors)");
        assertThat(failure.errors())
                .hasSize(100)
                .extracting(TraceProblem::line)
                .isSorted()
                .endsWith(199L);
    }
}
