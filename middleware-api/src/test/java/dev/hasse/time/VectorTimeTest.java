package dev.hasse.time;

import static dev.hasse.time.Execution.member;
import static dev.hasse.time.Execution.vector;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.hasse.time.internal.VectorTimes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class VectorTimeTest {
    private static final int MEMBERS = 6;

    @Test
    void sharingEntriesChangesNoAnswer() {
        Seeds.forEach(5000, random -> {
            List<long[]> tables = List.of(new long[MEMBERS], counts(random), counts(random));
            List<VectorTime> shared =
                    tables.stream().map(table -> plain(i -> table[i])).toList();
            long[] a = counts(random);
            long[] b = counts(random);
            int first = random.nextInt(3);
            int second = random.nextInt(3);
            VectorTime x = layered(a, tables.get(first), shared.get(first));
            VectorTime y = layered(b, tables.get(second), shared.get(second));

            checkHolds(x, i -> a[i]);
            checkHolds(x.sup(y), i -> Math.max(a[i], b[i]));
            checkHolds(x.inf(y), i -> Math.min(a[i], b[i]));
            checkHolds(VectorTimes.of(new MemberId[0], new long[0], x), i -> a[i]);
            checkHolds(StoredFormsTest.copy(x::writeTo, VectorTime::readFrom), i -> a[i]);
            boolean below = IntStream.range(0, MEMBERS).allMatch(i -> a[i] <= b[i]);
            boolean above = IntStream.range(0, MEMBERS).allMatch(i -> a[i] >= b[i]);
            assertThat(x.compare(y))
                    .isEqualTo(below ? above ? Order.EQUAL : Order.BEFORE : above ? Order.AFTER : Order.CONCURRENT);
            if (a[0] > 0) {
                checkHolds(x.withOneLess(member(0)), i -> i == 0 ? a[i] - 1 : a[i]);
            }
        });
    }

    @Test
    void resultsGoOnSharingTheTableOfDepartedMembers() {
        VectorTime older = vector("0011");
        VectorTime newer = older.sup(vector("00001"));
        VectorTime before = VectorTimes.of(new MemberId[] {member(0)}, new long[] {1}, older);
        VectorTime after = VectorTimes.of(new MemberId[] {member(1)}, new long[] {1}, newer);

        assertThat(after.sup(after).shared).isSameAs(newer);
        assertThat(before.sup(after).shared).isSameAs(newer);
        assertThat(before.inf(after).shared).isSameAs(older);
    }

    @Test
    void theTotalOrderSurvivesCountsWhoseSumOverflows() {
        long huge = Long.MAX_VALUE;
        Event early = Event.of(new EventId(member(1), huge), plain(i -> i == 1 ? huge : 0), Set.of());
        Event late = Event.of(new EventId(member(0), 1), plain(i -> i == 0 ? 1 : huge), Set.of());

        assertThat(Event.totalOrder().compare(early, late)).isNegative();
    }

    @Test
    void itCopiesItsInputAndRefusesNegativeCounts() {
        Map<MemberId, Long> entries = new HashMap<>(Map.of(member(1), 2L, member(0), 3L, member(2), 0L));
        VectorTime time = VectorTime.of(entries);
        entries.put(member(0), -1L);

        assertThat(time).hasToString("{a@1=3, b@1=2}");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> VectorTime.of(entries))
                .withMessage("the count for a@1 must be 0 or more, but is -1");
    }

    private static void checkHolds(VectorTime time, IntToLongFunction expected) {
        for (int i = 0; i < MEMBERS; i++) {
            long count = expected.applyAsLong(i);
            assertThat(time.get(member(i))).isEqualTo(count);
            assertThat(time.toMap().get(member(i))).isEqualTo(count == 0 ? null : count);
            assertThat(time.covers(new EventId(member(i), 2))).isEqualTo(count >= 2);
        }
        assertThat(time).isEqualTo(plain(expected)).hasSameHashCodeAs(plain(expected));
        assertThat(time.weight().low())
                .isEqualTo(IntStream.range(0, MEMBERS).mapToLong(expected).sum());
    }

    private static long[] counts(Random random) {
        return random.longs(MEMBERS, -1, 3).map(count -> Math.max(0, count)).toArray();
    }

    private static VectorTime plain(IntToLongFunction count) {
        Map<MemberId, Long> entries = new HashMap<>();
        IntStream.range(0, MEMBERS).forEach(i -> entries.put(member(i), count.applyAsLong(i)));
        return VectorTime.of(entries);
    }

    /** Overwrites the counts of the table's members, and returns the counts as a layer over the table. */
    private static VectorTime layered(long[] counts, long[] table, VectorTime shared) {
        Arrays.setAll(counts, i -> table[i] > 0 ? table[i] : counts[i]);
        int[] own = IntStream.range(0, MEMBERS).filter(i -> table[i] == 0).toArray();
        return VectorTimes.of(
                Arrays.stream(own).mapToObj(Execution::member).toArray(MemberId[]::new),
                Arrays.stream(own).mapToLong(i -> counts[i]).toArray(),
                shared);
    }
}
