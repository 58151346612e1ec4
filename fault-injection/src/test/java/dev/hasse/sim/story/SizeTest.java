package dev.hasse.sim.story;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.sim.internal.network.Network;
import dev.hasse.sim.internal.world.World;
import dev.hasse.time.Event;
import dev.hasse.time.Order;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Many events, many departures and many members. */
class SizeTest extends Story {
    /** The time that it takes is not asserted, but quadratic work would not end, and recursion would overflow. */
    @Test
    void aHundredThousandEventsWaitBehindOneThatIsMissing() {
        world = newWorld(new World.Options(Network.Shape.MESH, 1000, 1 << 20));
        settings = builder -> builder.sendWindow(64 << 20);
        Actor alice = join("alice");
        Actor bob = join("bob");
        Actor carol = join("carol");
        cut(alice, carol);
        alice.say("first");
        runUntil(() -> !bob.heard.isEmpty());
        for (int i = 0; i < 100_000; i++) {
            bob.say("");
        }
        // Before carol asks bob for the one that she lacks.
        run(ofMillis(30));
        cut(carol, bob);
        run(ofMillis(200));
        assertThat(carol.counter("pending_events")).isEqualTo(100_000);
        assertThat(carol.group.status().pending().get(0).behind()).isEqualTo(99_999);

        healAndSettle();
        assertThat(carol.heard).hasSize(100_001).startsWith("first");
    }

    @Test
    void aHundredVisitorsLeaveNothingOnTheWire() {
        visitorsLeaveNothingOnTheWire(100);
    }

    @Test
    @Tag("slow")
    void aThousandVisitorsLeaveNothingOnTheWire() {
        visitorsLeaveNothingOnTheWire(1000);
    }

    private void visitorsLeaveNothingOnTheWire(int visitors) {
        settings = builder -> builder.seeds("alice");
        Actor alice = join("alice");
        Actor bob = join("bob");
        join("carol");
        Actor firstVisitor = join("visitor");
        Event first = firstVisitor.say("hello");
        long[] ofFour = bytesPerStampAndReport(alice, bob);
        firstVisitor.group.leave();

        for (int i = 1; i < visitors; i++) {
            Actor visitor = startThrough(alice, "visitor" + i);
            await(visitor.joined);
            visitor.say("");
            visitor.group.leave();
        }
        settle();
        Event last = join("visitor").say("goodbye");
        long[] afterwards = bytesPerStampAndReport(alice, bob);

        // Sequence numbers beyond 127 take one more byte each.
        assertThat(afterwards[0]).isLessThanOrEqualTo(ofFour[0] + 2);
        assertThat(afterwards[1]).isLessThanOrEqualTo(ofFour[1] + 8);
        assertThat(first.time().compare(last.time())).isEqualTo(Order.BEFORE);
        assertThat(first.happenedBefore(last)).isTrue();
    }

    @Test
    void thirtyTwoMembersLoseATenthAndSettle() {
        joinTalkLoseATenthAndSettle(32, Network.Shape.MESH);
    }

    @Test
    @Tag("slow")
    void twoHundredAndFiftySixMembersLoseATenthAndSettleOverABroker() {
        joinTalkLoseATenthAndSettle(256, Network.Shape.BROKER);
    }

    private void joinTalkLoseATenthAndSettle(int size, Network.Shape shape) {
        world = newWorld(new World.Options(shape, 64, 1 << 20));
        settings = builder -> builder.evictAfter(ofSeconds(10));
        List<Actor> members = new ArrayList<>(IntStream.range(0, size)
                .mapToObj(i -> build("m" + i).startJoining())
                .toList());
        members.forEach(member -> await(member.joined));
        settle();
        assertThat(members.get(0).view()).hasSize(size);

        for (Actor member : members) {
            member.say(member.host);
            run(ofMillis(1));
        }
        for (int i = 0; i < size / 10; i++) {
            Actor doomed = members.remove(i * 8);
            cut(doomed, members.subList(1, members.size()).toArray(Actor[]::new));
            doomed.say("last words of " + doomed);
            run(ofMillis(1));
            crash(doomed);
        }
        settle();

        for (Actor member : members) {
            assertThat(member.view()).hasSize(size - size / 10);
            assertThat(member.heard).hasSameElementsAs(members.get(0).heard).hasSizeGreaterThan(size);
        }
    }

    private long[] bytesPerStampAndReport(Actor sender, Actor other) {
        int rounds = 20;
        exchange(sender, other);
        settle();
        long stamps = sender.counter("sent_stamp_bytes");
        long reports = sender.counter("sent_reports");
        long reportBytes = sender.counter("sent_report_bytes");
        for (int i = 0; i < rounds; i++) {
            exchange(sender, other);
        }
        return new long[] {
            (sender.counter("sent_stamp_bytes") - stamps) / rounds,
            (sender.counter("sent_report_bytes") - reportBytes) / (sender.counter("sent_reports") - reports)
        };
    }

    private void exchange(Actor sender, Actor other) {
        other.say("");
        run(ofMillis(250));
        sender.say("");
        run(ofMillis(250));
    }
}
