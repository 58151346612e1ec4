package dev.hasse.causal.internal.send;

import static dev.hasse.causal.internal.support.RetentionPool.NO_FLOOR;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.internal.send.SendWindow.Verdict;
import dev.hasse.causal.internal.support.RetentionPool;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class RetentionPoolTest {
    private static final long MIB = 1 << 20;

    private final RetentionPool pool = new RetentionPool(16 * MIB);
    private final AtomicInteger signals = new AtomicInteger();
    private final RetentionPool.Account hog = pool.open(() -> {});
    private final RetentionPool.Account other = pool.open(signals::incrementAndGet);
    private final FloorLimit floor = new FloorLimit(other);
    private final SendWindow window = new SendWindow(100 * MIB, 100 * MIB, floor);

    @Test
    void floorsApplyFromThreeQuartersUntilUseFallsBelowFiveEighths() {
        hog.sent.set(6 * MIB);
        hog.received.set(5 * MIB);
        assertThat(other.floorBytes()).isEqualTo(NO_FLOOR);
        other.received.set(MIB);
        assertThat(other.floorBytes()).isEqualTo(MIB);
        hog.received.set(3 * MIB);
        assertThat(other.floorBytes()).isEqualTo(MIB);
        other.received.set(0);
        assertThat(other.floorBytes()).isEqualTo(NO_FLOOR);
        assertThat(signals).hasValue(2);
    }

    @Test
    void theFloorsOfAnyNumberOfMembersFitInAnEighth() {
        hog.sent.set(12 * MIB);
        for (int members = 3; members <= 300; members++) {
            pool.open(() -> {});
            assertThat(other.floorBytes() * members).isBetween(MIB, 2 * MIB);
        }
    }

    @Test
    void aClosedMemberGivesAllBackAndALoneOneHasNoFloor() {
        hog.sent.set(12 * MIB);
        hog.close();
        hog.sent.set(15 * MIB);
        hog.close();
        assertThat(other.poolUsedBytes()).isZero();
        other.sent.set(16 * MIB);
        assertThat(other.floorBytes()).isEqualTo(NO_FLOOR);
    }

    @Test
    void aSenderMeetsTheFloorWithoutItsLoopAndIsNotAtItsRetentionLimit() {
        long sent = 0;
        for (; window.judge(1000, false) == Verdict.ADMITTED; sent += 1000) {
            window.charge(1000);
        }

        assertThat(sent).isBetween(12 * MIB, 12 * MIB + 10_000);
        assertThat(window.judge(1000, false)).isEqualTo(Verdict.FLOOR_FULL);
        assertThat(window.windowHasRoom()).isFalse();
        window.onRefused(Verdict.FLOOR_FULL, 1000);
        assertThat(window.isAtRetentionLimit()).isFalse();
        window.grant(new SendWindow.Credit(sent, sent, 100 * MIB));
        assertThat(other.poolUsedBytes()).isZero();
    }

    @Test
    void callbacksGoOnUntilThePoolIsFullAndEvenThenKeepAQuarterOfTheFloor() {
        hog.sent.set(12 * MIB);
        window.charge(3 * MIB / 4);
        assertThat(window.judge(1, false)).isEqualTo(Verdict.FLOOR_FULL);
        assertThat(window.judge(MIB, true)).isEqualTo(Verdict.ADMITTED);
        hog.sent.set(16 * MIB);
        assertThat(window.judge(MIB / 4, true)).isEqualTo(Verdict.ADMITTED);
        assertThat(window.judge(MIB / 4 + 1, true)).isEqualTo(Verdict.FLOOR_FULL);
    }

    @Test
    void aFloorThatCameAndWentStillCountsAsAChange() {
        assertThat(floor.update(1, NO_FLOOR)).isFalse();
        hog.sent.set(12 * MIB);
        hog.sent.set(0);
        assertThat(floor.update(1, NO_FLOOR)).isTrue();
    }
}
