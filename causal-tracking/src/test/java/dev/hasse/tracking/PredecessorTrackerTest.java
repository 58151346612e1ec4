package dev.hasse.tracking;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import dev.hasse.tracking.PredecessorTracker.Protocol;
import dev.hasse.tracking.internal.ipt.TripleCodec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class PredecessorTrackerTest {
    private static final MemberId A = new MemberId("a", 1);
    private static final MemberId B = new MemberId("b", 1);
    private static final MemberId C = new MemberId("c", 1);
    private static final List<MemberId> ALL = List.of(A, B, C);

    private static PredecessorTracker tracker(Protocol protocol, MemberId self) {
        return PredecessorTracker.create(protocol, ALL, self);
    }

    @ParameterizedTest
    @EnumSource(names = {"IPT2", "IPT3"})
    void theRunThatThePapersFootnoteGetsWrong(Protocol protocol) {
        PredecessorTracker a = tracker(protocol, A);
        PredecessorTracker b = tracker(protocol, B);

        Event a1 = a.event();
        byte[] s1 = a.onSend(B);
        b.onReceive(A, s1);
        Event b1 = b.event();
        byte[] s3 = b.onSend(A);
        a.onReceive(B, s3);
        Event a2 = a.event();
        byte[] s2 = a.onSend(B);
        b.onReceive(A, s2);
        Event b2 = b.event();

        assertThat(triples(protocol, 0, 1, s1)).containsExactly("0,1,true");
        assertThat(triples(protocol, 1, 0, s3)).containsExactly("0,1,false", "1,1,true");
        assertThat(triples(protocol, 0, 1, s2)).containsExactly("0,2,true", "1,1,false");
        assertThat(b1.predecessors()).containsExactly(a1.id());
        assertThat(a2.predecessors()).containsExactly(b1.id());
        assertThat(b2.predecessors()).containsExactly(a2.id());
        assertThat(b2.time()).hasToString("{a@1=2, b@1=2}");
    }

    @ParameterizedTest
    @CsvSource({"IPT1, 4", "IPT2, 1", "IPT3, 0"})
    void onlyIpt3LearnsSecondHandWhoHasAnEntry(Protocol protocol, int expectedTriples) {
        MemberId d = new MemberId("d", 1);
        List<MemberId> four = List.of(A, B, C, d);
        byte[] carried = null;
        PredecessorTracker holder = null;
        for (int i = 0; i < four.size(); i++) {
            holder = PredecessorTracker.create(protocol, four, four.get(i));
            if (i == 0) {
                holder.event();
            } else {
                holder.onReceive(four.get(i - 1), carried);
            }
            carried = holder.onSend(i == 3 ? B : four.get(i + 1));
        }

        assertThat(new TripleCodec(protocol, four).decode(3, 1, carried)).hasSize(expectedTriples);
    }

    @ParameterizedTest
    @CsvSource({"IPT1, 110000010100007d85affb", "IPT2, 120301a29dea08", "IPT3, 13030102e4784c3b"})
    void versionOneIsPinned(Protocol protocol, String hex) {
        PredecessorTracker b = tracker(protocol, B);
        b.event();

        assertThat(HexFormat.of().formatHex(b.onSend(C))).isEqualTo(hex);
    }

    @ParameterizedTest
    @EnumSource
    void damagedBytesAreRefusedAndChangeNothing(Protocol protocol) {
        PredecessorTracker a = tracker(protocol, A);
        PredecessorTracker b = tracker(protocol, B);
        a.event();
        byte[] whole = a.onSend(B);

        for (int bit = 0; bit < 8 * whole.length; bit++) {
            byte[] damaged = whole.clone();
            damaged[bit / 8] ^= (byte) (1 << bit % 8);
            checkRefused(b, A, damaged, "");
            checkRefused(b, A, Arrays.copyOf(whole, bit / 8), "");
        }
        assertThat(b.event().time()).hasToString("{b@1=1}");
    }

    @Test
    void bytesMeantForSomethingElseAreRefusedWithTheReason() {
        PredecessorTracker b = tracker(Protocol.IPT2, B);
        byte[] future = tracker(Protocol.IPT2, A).onSend(B);
        future[0] = 0x22;

        checkRefused(b, A, future, "format version 2, and this Hasse reads 1");
        checkRefused(b, A, tracker(Protocol.IPT3, A).onSend(B), "protocol IPT3, not IPT2");
        checkRefused(b, A, tracker(Protocol.IPT2, A).onSend(C), "sender or receiver");
        checkRefused(b, C, tracker(Protocol.IPT2, A).onSend(B), "sender or receiver");
        for (List<MemberId> other : List.of(List.of(A, B), List.of(B, A, C), List.of(A, B, new MemberId("c", 2)))) {
            checkRefused(
                    b, A, PredecessorTracker.create(Protocol.IPT2, other, A).onSend(B), "another process list");
        }
    }

    @Test
    void aRestartUnderTheSameIdIsCaughtBeforeAnyEntryIsApplied() {
        PredecessorTracker a = tracker(Protocol.IPT2, A);
        PredecessorTracker b = tracker(Protocol.IPT2, B);
        b.event();
        a.onReceive(B, b.onSend(A));
        a.event();
        PredecessorTracker restarted = tracker(Protocol.IPT2, B);

        checkRefused(restarted, A, a.onSend(B), "a restart needs a new incarnation");
        assertThat(restarted.event().time()).hasToString("{b@1=1}");
    }

    @Test
    void ipt1BytesSuitAnyReceiver() {
        PredecessorTracker a = tracker(Protocol.IPT1, A);
        PredecessorTracker c = tracker(Protocol.IPT1, C);
        Event published = a.event();

        c.onReceive(A, a.onSend(B));

        assertThat(c.event().predecessors()).containsExactly(published.id());
    }

    @Test
    void theTextFormFitsAHeader() {
        PredecessorTracker a = tracker(Protocol.IPT3, A);
        PredecessorTracker b = tracker(Protocol.IPT3, B);
        Event cause = a.event();
        String header = a.onSendText(B);

        b.onReceiveText(A, " " + header + " ");

        assertThat(header).matches("[A-Za-z0-9_-]+");
        assertThat(b.event().predecessors()).containsExactly(cause.id());
        for (String bad : List.of("", "not base64!", "A".repeat(300_000))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> b.onReceiveText(A, bad))
                    .withMessageContaining("is unchanged");
        }
    }

    @Test
    void badProcessListsAndPeersAreRefused() {
        List<MemberId> many =
                IntStream.range(0, 1025).mapToObj(i -> new MemberId("a", i)).toList();
        for (List<MemberId> bad : List.of(List.<MemberId>of(), List.of(B, C), List.of(A, B, B), many)) {
            assertThatIllegalArgumentException().isThrownBy(() -> PredecessorTracker.create(Protocol.IPT1, bad, A));
        }
        PredecessorTracker a = tracker(Protocol.IPT1, A);
        assertThatIllegalArgumentException().isThrownBy(() -> a.onSend(A)).withMessageContaining("itself");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> a.onSend(new MemberId("b", 2)))
                .withMessage("\"b@2\" is not in the process list");
    }

    @Test
    void threadsShareATracker() throws Exception {
        PredecessorTracker a = tracker(Protocol.IPT3, A);
        PredecessorTracker b = tracker(Protocol.IPT3, B);
        Callable<List<Long>> caller = () -> {
            List<Long> sequences = new ArrayList<>();
            for (int i = 0; i < 2000; i++) {
                Event request = a.event();
                b.onReceive(A, a.onSend(B));
                assertThat(request.happenedBefore(b.event())).isTrue();
                a.onReceive(B, b.onSend(A));
                sequences.add(request.id().sequence());
            }
            return sequences;
        };
        ExecutorService threads = Executors.newFixedThreadPool(4);
        List<Long> all = new ArrayList<>();
        try {
            for (Future<List<Long>> result : threads.invokeAll(List.of(caller, caller, caller, caller))) {
                all.addAll(result.get());
            }
        } finally {
            threads.shutdownNow();
        }

        assertThat(all.stream().sorted().toList())
                .isEqualTo(LongStream.rangeClosed(1, 8000).boxed().toList());
    }

    private static List<String> triples(Protocol protocol, int from, int to, byte[] carried) {
        return new TripleCodec(protocol, ALL)
                .decode(from, to, carried).stream()
                        .map(triple -> triple.process() + "," + triple.count() + "," + triple.immediate())
                        .toList();
    }

    private static void checkRefused(PredecessorTracker tracker, MemberId from, byte[] carried, String reason) {
        byte[] before = tracker.onSend(from);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tracker.onReceive(from, carried))
                .withMessageContaining("is unchanged")
                .withMessageContaining(reason);
        assertThat(tracker.onSend(from)).isEqualTo(before);
    }
}
