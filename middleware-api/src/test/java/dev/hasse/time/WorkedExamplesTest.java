package dev.hasse.time;

import static dev.hasse.time.Execution.member;
import static dev.hasse.time.Execution.vector;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.time.ConvexClosure.Convexity;
import dev.hasse.time.ConvexClosure.Gap;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkedExamplesTest {
    private static final String RING = "e s1 r3 | r1 s2 e | e r2 s3";

    private final Execution ring = Execution.parse(RING);

    @Test
    void bastensFigureWithItsRendezvous() {
        // The sender of a rendezvous learns the receiver's past, so b1 both receives from c1 and sends to c2.
        Execution figure = Execution.parse("e e e | r1 | s1");
        Event send = figure.event("b1");
        Event receive = Event.of(new EventId(member(2), 2), vector("012"), Set.of(send.id()));

        assertThat(send.time()).isEqualTo(vector("011"));
        assertThat(Relation.between(figure.set("c1 b1"), AbstractEvent.of(List.of(receive))))
                .containsExactly(Relation.values());
        assertThat(figure.set("a1 a2 a3").concurrentWith(AbstractEvent.of(List.of(send, receive))))
                .isTrue();
    }

    @Test
    void timesAndImmediatePredecessors() {
        assertThat(ring.events("a1 a2 a3 b1 b2 b3 c1 c2 c3").stream().map(Event::time))
                .containsExactlyElementsOf(Arrays.stream("100 200 323 210 220 230 001 222 223".split(" "))
                        .map(Execution::vector)
                        .toList());
        assertThat(ring.event("c2").predecessors())
                .containsExactly(ring.event("b2").id(), ring.event("c1").id());
        assertThat(ring.event("a3").predecessors())
                .containsExactly(ring.event("c3").id());
    }

    @Test
    void consistentCutsFormALattice() {
        List<VectorTime> cuts = IntStream.range(0, 64)
                .mapToObj(n -> vector("" + n / 16 + n / 4 % 4 + n % 4))
                .filter(cut -> ring.events().stream()
                        .allMatch(event ->
                                !cut.covers(event.id()) || cut.sup(event.time()).equals(cut)))
                .toList();

        assertThat(cuts).hasSize(18).contains(vector("000"), vector("210"));
        cuts.forEach(a -> cuts.forEach(b -> assertThat(cuts).contains(a.sup(b), a.inf(b))));
        assertThat(cuts.stream()
                        .filter(cut -> cut.inf(vector("312")).equals(cut))
                        .reduce(VectorTime::sup))
                .hasValue(vector("211"));
        assertThat(ring.set("b3 c1").time()).isEqualTo(vector("231"));
    }

    @ParameterizedTest
    @CsvSource({
        RING
                + ", a1 b1, b3 c2, ALL_BEFORE_ALL EACH_BEFORE_SOME ALL_BEFORE_ONE ONE_BEFORE_ALL SOME_BEFORE_EACH SOME_BEFORE_SOME",
        RING + ", a1 c1, b1 c2, EACH_BEFORE_SOME ALL_BEFORE_ONE ONE_BEFORE_ALL SOME_BEFORE_EACH SOME_BEFORE_SOME",
        RING + ", a1 b3, b1 c2, ONE_BEFORE_ALL SOME_BEFORE_EACH SOME_BEFORE_SOME",
        RING + ", b3 c1, b1 c2, SOME_BEFORE_SOME",
        RING + ", b1, b1, ''",
        "s1 | s2 | r1 | r2, a1 b1, c1 d1, EACH_BEFORE_SOME SOME_BEFORE_EACH SOME_BEFORE_SOME"
    })
    void relations(String script, String x, String y, String expected) {
        Execution execution = Execution.parse(script);

        assertThat(String.join(
                        " ",
                        Relation.between(execution.set(x), execution.set(y)).stream()
                                .map(Relation::name)
                                .toList()))
                .isEqualTo(expected);
    }

    @Test
    void theTwoCasesThatKshemkalyanisShortcutMisses() {
        Execution gather = Execution.parse("s1 | s2 | r1 r2");
        Execution scatter = Execution.parse("s1 s2 | r1 | r2");

        assertThat(Relation.ALL_BEFORE_ONE.holds(gather.set("a1 b1"), gather.set("c2")))
                .isTrue();
        assertThat(Relation.ONE_BEFORE_ALL.holds(scatter.set("a1"), scatter.set("b1 c1")))
                .isTrue();
    }

    @Test
    void aClosureNamesWhatInterferedOrWhatItLacks() {
        List<Event> set = ring.events("a2 c2");

        assertThat(ConvexClosure.of(set, ring.events()).events()).isEqualTo(ring.events("a2 b1 b2 c2"));
        ConvexClosure partial = ConvexClosure.of(set, ring.events("c1"));
        assertThat(partial.convexity()).isEqualTo(Convexity.UNKNOWN);
        assertThat(partial.missing()).containsExactly(new Gap(member(1), 1, 2));
    }

    @Test
    void aClosureNeedsNothingFromBeforeTheSetOrBesideIt() {
        assertThat(ConvexClosure.of(ring.events("b2 c2 c3"), List.of()).convexity())
                .isEqualTo(Convexity.CONVEX);
    }

    @Test
    void relationsReadAsSentences() {
        assertThat(Relation.ALL_BEFORE_ONE.describe("100%s", "lunch"))
                .isEqualTo("all of 100%s happened before one and the same event of lunch");
        assertThat(ProxyRelation.strongest(ring.set("a1 b1"), ring.set("b3 c2")))
                .singleElement()
                .hasToString("every event of the end of X happened before every event of the beginning of Y");
        assertThat(ring.set("a1 a2 a3 c2")).hasToString("{a@1:1..3, c@1:2}");
    }
}
