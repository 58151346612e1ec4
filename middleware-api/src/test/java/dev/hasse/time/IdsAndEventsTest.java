package dev.hasse.time;

import static dev.hasse.time.Execution.member;
import static dev.hasse.time.Execution.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdsAndEventsTest {
    @ParameterizedTest
    @ValueSource(strings = {"alice", "a@1:2", "@", ":", " spaced ", "10.0.0.1:7801", "Zoë 🙂", "line\nbreak", "\ud800"})
    void idsSurviveTextWhateverTheName(String name) {
        EventId id = new EventId(new MemberId(name, Long.MAX_VALUE), 7);

        assertThat(EventId.parse(id.toString())).isEqualTo(id);
        assertThat(MemberId.parse(id.member().toString())).isEqualTo(id.member());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "a",
                "a:1",
                "@1:1",
                "a@:1",
                "a@1:",
                "a@1:0",
                "a@-1:1",
                "a@1:+1",
                "a@1:٣",
                "a:1@1",
                "a@1:99999999999999999999"
            })
    void otherTextIsNoEventId(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> EventId.parse(text))
                .withMessageContaining("expected name@incarnation:sequence");
    }

    @Test
    void anErrorShowsBadInputShortAndHarmless() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> MemberId.parse("\u001b[2J" + "x".repeat(100_000)))
                .withMessage("\"\\u001b[2J" + "x".repeat(56) + "...\" is not a member id: expected name@incarnation");
    }

    @Test
    void partsOutOfRangeAreRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> new MemberId("", 1));
        assertThatIllegalArgumentException().isThrownBy(() -> new MemberId("x".repeat(1025), 1));
        assertThatIllegalArgumentException().isThrownBy(() -> new MemberId("a", -1));
        assertThatIllegalArgumentException().isThrownBy(() -> new EventId(member(0), 0));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> AbstractEvent.of(List.of()))
                .withMessageContaining("empty");
    }

    @ParameterizedTest
    @ValueSource(strings = {"a@1:3", "a@1:4", "a@1:1", "b@1:1", "b@1:3", "c@1:1"})
    void aPredecessorMustBeTheLatestOfItsMemberInThePast(String predecessor) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Event.of(EventId.parse("a@1:3"), vector("32"), Set.of(EventId.parse(predecessor))))
                .withMessageStartingWith(predecessor + " cannot be an immediate predecessor of a@1:3");
    }

    @Test
    void aTimeMustCountItsOwnEvent() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Event.of(EventId.parse("a@1:3"), vector("22"), Set.of()))
                .withMessage("the time of a@1:3 must count 3 events of its own member, but counts 2");
    }

    @Test
    void eventsAreEqualByIdAcrossImplementations() {
        record Foreign(EventId id, VectorTime time, Set<EventId> predecessors) implements Event {}
        EventId id = EventId.parse("a@1:1");

        assertThat(Event.of(id, vector("1"), Set.of()))
                .isEqualTo(new Foreign(id, vector("1"), Set.of()))
                .hasSameHashCodeAs(id);
    }
}
