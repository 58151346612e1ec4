package dev.hasse.sim.internal.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.sim.Simulation;
import dev.hasse.time.EventId;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Feeds the audit the output of processes, right and wrong. */
class AuditTest {
    private static final EventId QUESTION = EventId.parse("a@1:3");
    private static final EventId ANSWER = EventId.parse("b@1:1");

    private final Audit audit = new Audit();
    private final AuditedMember a = audit.member("a");
    private final AuditedMember b = audit.member("b");

    @Test
    void acceptsEqualHistoriesAndALateStart() {
        ask(a);
        answer(a);
        b.startedWith(QUESTION);
        answer(b);
        assertThatCode(() -> audit.check(a, b)).doesNotThrowAnyException();
    }

    @Test
    void catchesARepeat() {
        ask(a);
        ask(a);
        assertBroken("P1");
    }

    @Test
    void catchesOneIdForTwoTexts() {
        ask(a);
        b.delivered(QUESTION, "dinner?", List.of());
        assertBroken("P1");
    }

    @Test
    void catchesAnAnswerBeforeItsQuestion() {
        answer(a);
        ask(a);
        assertBroken("P2");
    }

    @Test
    void catchesAMemberThatLacksAMessage() {
        ask(a);
        assertBroken("P3");
    }

    @Test
    void catchesPredecessorsThatDiffer() {
        ask(a);
        answer(a);
        ask(b);
        b.delivered(ANSWER, "yes", List.of());
        assertBroken("P4");
    }

    @Test
    void acceptsARealGroupWithSubsetsALateJoinAndAReset() {
        try (Simulation sim = Simulation.create(1)) {
            a.build(sim.member("a")).join(a);
            a.multicast(new byte[1]);
            b.build(sim.member("b")).join(b);
            AuditedMember c = audit.member("c");
            c.build(sim.member("c")).join(c);
            sim.settle();
            a.multicastTo(Set.of(b.group().self()), new byte[2]);
            sim.settle();
            b.multicast(new byte[3]);
            sim.partition(Set.of("a", "b"), Set.of("c"));
            c.multicast(new byte[4]);
            a.group().evict(c.group().self());
            sim.runFor(Duration.ofSeconds(1));
            assertThatThrownBy(() -> audit.check(a, b)).hasMessageStartingWith("P6");

            sim.heal();
            sim.settle();
            c.multicast(new byte[5]);
            sim.settle();
            assertThat(c.resets()).hasSize(1);
            audit.check(a, b, c);
        }
    }

    @Test
    void catchesAStampThatLeavesOutWhatTheListenerWasHanded() {
        try (Simulation sim = Simulation.create(1)) {
            a.build(sim.member("a")).join(a);
            answer(a);
            a.multicast(new byte[1]);
            assertBroken("P4");
        }
    }

    private static void ask(AuditedMember member) {
        member.delivered(QUESTION, "lunch?", List.of());
    }

    private static void answer(AuditedMember member) {
        member.delivered(ANSWER, "yes", List.of(QUESTION));
    }

    private void assertBroken(String promise) {
        assertThatThrownBy(() -> audit.check(a, b))
                .isInstanceOf(AssertionError.class)
                .hasMessageStartingWith(promise);
    }
}
