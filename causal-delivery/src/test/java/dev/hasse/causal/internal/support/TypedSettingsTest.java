package dev.hasse.causal.internal.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TypedSettingsTest {
    @Test
    void aSeedThatTheTransportTakesIsNotSplit() {
        assertThat(TypedSettings.seeds(List.of("zone=a, host=b"), seed -> {})).containsExactly("zone=a, host=b");
    }

    @Test
    void seedsAreCountedOnceEachAfterSplitting() {
        assertThat(TypedSettings.seeds(List.of("1, 2", "2", "3;1"), Integer::parseInt))
                .containsExactly("1", "2", "3");
        String tooMany = IntStream.rangeClosed(0, Limits.MEMBERS)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(","));
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TypedSettings.seeds(List.of(tooMany), Integer::parseInt))
                .withMessageContaining("but was 1025");
    }
}
