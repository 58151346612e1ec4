package dev.hasse.bench.internal.wan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class CountSeriesTest {
    private final CountSeries series = new CountSeries();

    @Test
    void aBatchCountsForThePartOfItsTimeThatIsMeasured() {
        for (long nanos = 10; nanos <= 300; nanos += 10) series.sample(nanos, nanos / 100 * 64);
        assertThat(series.growth(50, 225)).isEqualTo(112);
    }

    @Test
    void aStallAtTheEndCountsAsNothing() {
        series.sample(100, 64);
        series.sample(500, 64);
        assertThat(series.changedAfter(400)).isFalse();
        assertThat(series.growth(50, 400)).isEqualTo(32);
    }
}
