package dev.hasse.causal.internal.send;

import static dev.hasse.causal.internal.RosterFixture.ALICE;
import static dev.hasse.causal.internal.RosterFixture.BOB;
import static dev.hasse.causal.internal.RosterFixture.CAROL;
import static dev.hasse.causal.internal.RosterFixture.CONFIG;
import static dev.hasse.causal.internal.RosterFixture.DAVE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.hasse.causal.internal.Batches;
import dev.hasse.causal.internal.event.Change;
import dev.hasse.causal.internal.event.Departed;
import dev.hasse.causal.internal.event.Origin;
import dev.hasse.causal.internal.event.PendingBatch;
import dev.hasse.causal.internal.event.Span;
import dev.hasse.causal.internal.event.Stamp;
import dev.hasse.causal.internal.event.VectorLayout;
import dev.hasse.causal.internal.support.Limits;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StamperTest {
    private static final VectorLayout LAYOUT = new VectorLayout(new MemberId[] {ALICE, BOB, CAROL}, Departed.NONE);
    private static final Stamp ZERO = Stamp.of(LAYOUT, new long[3]);
    private static final byte[] BYTE = {1};

    private int wakeUps;
    private final Stamper stamper = new Stamper(ALICE, ZERO, ZERO, CONFIG, () -> wakeUps++);

    @BeforeEach
    void open() {
        stamper.setAccess(Stamper.Access.EVERYONE);
        stamper.grant(new SendWindow.Credit(0, 0, 1 << 30), 1000, 3);
    }

    @Test
    void anEventFollowsAllThatWasDeliveredAndSent() {
        send();
        deliver(span(LAYOUT, BOB, 2, 0, 1, 0));
        Event second = send();
        Event third = send();

        assertThat(second.predecessors()).containsExactly(new EventId(ALICE, 1), new EventId(BOB, 2));
        assertThat(second.time()).isEqualTo(VectorTime.of(Map.of(ALICE, 2L, BOB, 2L)));
        assertThat(third.predecessors()).containsExactly(second.id());
        assertThat(third.time()).isEqualTo(VectorTime.of(Map.of(ALICE, 3L, BOB, 2L)));
    }

    @Test
    void theFrontierHoldsOnlyEventsThatNothingFollows() {
        assertThat(stamper.frontier()).isEmpty();
        send();
        deliver(span(LAYOUT, BOB, 1, 0, 1, 0));
        assertThat(stamper.frontier()).containsExactly(new EventId(ALICE, 1), new EventId(BOB, 1));

        deliver(span(LAYOUT, CAROL, 1, 1, 1, 1));
        assertThat(stamper.frontier()).containsExactly(new EventId(CAROL, 1));
        assertThat(send().predecessors()).containsExactly(new EventId(CAROL, 1));
        assertThat(stamper.frontier()).containsExactly(new EventId(ALICE, 2));
    }

    @Test
    void anEventIsInThePastDuringItsCallbackButDeliveredOnlyAfterIt() {
        Span span = span(LAYOUT, BOB, 3, 0, 1, 0);
        stamper.beginDelivery(span, 0);
        assertThat(stamper.frontier()).isEmpty();

        stamper.advanceCursor(0);
        stamper.advanceCursor(1);
        assertThat(send().predecessors()).containsExactly(new EventId(BOB, 2));
        assertThat(stamper.delivered(LAYOUT).values).containsExactly(0, 1, 0);

        stamper.endDelivery(span, 0, 2);
        assertThat(stamper.delivered(LAYOUT).values).containsExactly(0, 2, 0);
    }

    @Test
    void ownEventsReachTheDeliveredClockOnlyThroughTheListener() {
        send();
        assertThat(stamper.deliveredClock().values).containsExactly(0, 0, 0);
        assertThat(stamper.maySubmit(1)).isFalse();

        deliver(span(LAYOUT, ALICE, 1, 1, 0, 0));
        assertThat(stamper.deliveredClock().values).containsExactly(1, 0, 0);
        assertThat(stamper.maySubmit(1)).isTrue();
    }

    @Test
    void eventsShareAStampUntilAnotherMembersEventIsDelivered() {
        send();
        deliver(span(LAYOUT, ALICE, 1, 1, 0, 0));
        send();
        deliver(span(LAYOUT, BOB, 1, 0, 1, 0));
        send();

        assertThat(stamper.takeOutbox().get(0).copyStamps())
                .extracting(stamp -> stamp.sequence)
                .containsExactly(1L, 1L, 3L);
    }

    @Test
    void otherDestinationsOrAChangeStartANewBatch() {
        send();
        send();
        stamper.send(BYTE, Set.of(ALICE, BOB), true);
        stamper.send(BYTE, Set.of(ALICE, BOB), true);
        send();
        stamper.change(Change.remove(CAROL, false));
        send();

        assertThat(stamper.takeOutbox())
                .extracting(batch -> batch.first, PendingBatch::count)
                .containsExactly(tuple(1L, 2), tuple(3L, 2), tuple(5L, 1), tuple(6L, 1), tuple(7L, 1));
    }

    @Test
    void aBatchIsLimitedInEventsAndInBytes() {
        for (int i = 0; i <= Limits.BATCH_EVENTS; i++) {
            send();
        }
        assertThat(stamper.takeOutbox()).extracting(PendingBatch::count).containsExactly(Limits.BATCH_EVENTS, 1);

        for (int length : new int[] {Limits.BATCH_BYTES - 1, 1, 1, Limits.BATCH_BYTES + 1, 0}) {
            stamper.send(new byte[length], null, true);
        }
        assertThat(stamper.takeOutbox())
                .extracting(PendingBatch::payloadBytes)
                .containsExactly(Limits.BATCH_BYTES, 1, Limits.BATCH_BYTES + 1, 0);
    }

    @Test
    void theLoopIsWokenOnlyByTheFirstEventInTheOutbox() {
        send();
        send();
        assertThat(wakeUps).isEqualTo(1);

        Stamper.Sample sample = stamper.sample(LAYOUT);
        assertThat(sample.last()).isEqualTo(2);
        assertThat(sample.outbox()).extracting(PendingBatch::count).containsExactly(2);
        send();
        assertThat(wakeUps).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"NOBODY, false, false", "CALLBACKS, false, true", "EVERYONE, true, true"})
    void accessDecidesWhoMaySend(Stamper.Access access, boolean ordinary, boolean callback) {
        stamper.setAccess(access);

        assertThat(stamper.send(BYTE, null, false) != null).isEqualTo(ordinary);
        assertThat(stamper.send(BYTE, null, true) != null).isEqualTo(callback);
    }

    @Test
    void aRefusedSendTakesNoNumberAndIsStampedWhenThereIsCredit() {
        stamper.send(new byte[1000], null, false);
        assertThat(stamper.send(BYTE, null, false)).isNull();
        BlockedSend send = new BlockedSend(BYTE, null);
        CompletableFuture<Event> changed = stamper.block(send);
        assertThat(changed).isNotDone();
        assertThat(stamper.isWritable()).isFalse();

        stamper.grant(new SendWindow.Credit(stamper.usage().windowBytes(), 0, 1 << 30), 1000, 3);
        assertThat(changed).isCompleted();
        assertThat(stamper.unblock(send).id()).isEqualTo(new EventId(ALICE, 2));
    }

    @Test
    void smallMessagesWaitBehindALargeOneUntilItsSenderGivesUp() {
        stamper.send(BYTE, null, false);
        BlockedSend large = new BlockedSend(new byte[2000], null);
        BlockedSend small = new BlockedSend(BYTE, null);
        assertThat(stamper.block(large)).isNotDone();
        CompletableFuture<Event> smallDone = stamper.block(small);
        assertThat(smallDone).isNotDone();
        assertThat(stamper.send(BYTE, null, false)).isNull();

        assertThat(stamper.unblock(large)).isNull();

        assertThat(smallDone).isCompleted();
        assertThat(stamper.unblock(small).id()).isEqualTo(new EventId(ALICE, 2));
    }

    @Test
    void aPlaceholderWaitsItsTurnAndSendsNothing() {
        stamper.send(BYTE, null, false);
        BlockedSend large = new BlockedSend(new byte[2000], null);
        assertThat(stamper.block(large)).isNotDone();
        assertThat(stamper.hasRoom()).isFalse();
        CompletableFuture<Event> turn = stamper.block(BlockedSend.placeholder());
        assertThat(turn).isNotDone();

        stamper.unblock(large);

        assertThat(turn).isCompletedWithValue(null);
        assertThat(stamper.lastSequence()).isOne();
    }

    @Test
    void shuttingWakesASenderThatWaits() {
        stamper.send(new byte[1000], null, false);
        BlockedSend send = new BlockedSend(BYTE, null);
        CompletableFuture<Event> changed = stamper.block(send);
        stamper.setAccess(Stamper.Access.NOBODY);

        assertThat(changed).isCompleted();
        assertThat(stamper.unblock(send)).isNull();
    }

    @Test
    void onlyCallbacksMayUseAnExemption() {
        stamper.grant(new SendWindow.Credit(0, 0, 1000), 1000, 3);
        byte[] large = new byte[2000];
        send();
        stamper.exempt(Stamper.chargeFor(large.length));

        assertThat(stamper.send(large, null, false)).isNull();
        assertThat(stamper.send(large, null, true)).isNotNull();
        assertThat(stamper.send(large, null, true)).isNull();
    }

    @Test
    void aReportIsDueOnceEnoughOfOneSenderIsDeliveredSinceTheLastSample() {
        // A batch is charged 320, and each of these events 65.
        assertThat(deliver(span(LAYOUT, BOB, 10, 0, 1, 0))).isFalse();
        assertThat(deliver(span(LAYOUT, CAROL, 11, 0, 0, 1))).isTrue();

        stamper.sample(LAYOUT);
        assertThat(deliver(span(LAYOUT, BOB, 10, 0, 11, 0))).isFalse();
        assertThat(deliver(span(LAYOUT, BOB, 1, 0, 21, 0))).isTrue();
    }

    @Test
    void aNewcomerInADepartedMembersSlotStartsFromZero() {
        deliver(span(LAYOUT, BOB, 5, 0, 1, 0));
        VectorLayout next = LAYOUT.without(1, 5).with(1, DAVE);
        assertThat(stamper.delivered(next).values).containsExactly(0, 0, 0);

        deliver(span(next, DAVE, 1, 0, 1, 0));
        assertThat(stamper.delivered(next).values).containsExactly(0, 1, 0);
        Event event = send();
        assertThat(event.predecessors()).containsExactly(new EventId(DAVE, 1));
        assertThat(event.time()).isEqualTo(VectorTime.of(Map.of(ALICE, 1L, BOB, 5L, DAVE, 1L)));
    }

    @Test
    void aResumedMemberGoesOnAfterItsLastEvent() {
        stamper.resume(7, Stamp.of(LAYOUT, new long[] {7, 2, 0}), 500);
        assertThat(stamper.usage().retainedBytes()).isEqualTo(500);
        assertThat(stamper.maySubmit(0)).isFalse();

        Event event = send();
        assertThat(event.predecessors()).containsExactly(new EventId(ALICE, 7));
        assertThat(event.time()).isEqualTo(VectorTime.of(Map.of(ALICE, 8L, BOB, 2L)));
    }

    /** Sends as a callback does, past the window. */
    private Event send() {
        return stamper.send(BYTE, null, true);
    }

    private boolean deliver(Span span) {
        stamper.beginDelivery(span, 0);
        IntStream.range(0, span.to).forEach(stamper::advanceCursor);
        return stamper.endDelivery(span, 0, span.to);
    }

    /** Returns consecutive events of a sender, the first of which has this vector. */
    static Span span(VectorLayout layout, MemberId sender, int count, long... vector) {
        Origin origin = new Origin(sender, layout.slotOf(sender));
        long first = vector[origin.slot()];
        Stamp[] stamps = new Stamp[count];
        Arrays.fill(stamps, new Stamp(layout, vector, Stamp.NO_REFERENCES, false, first));
        return new Span(origin, Batches.of(sender, first, count), stamps, 0, count, false);
    }
}
