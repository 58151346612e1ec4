package dev.hasse.sim.internal.explore;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class DifferencesTest {
    @Test
    void equalValuesArraysAndNullsDoNotDiffer() {
        assertThat(among(List.of(1), List.of(1))).isEmpty();
        assertThat(among(new byte[] {1}, new byte[] {1})).isEmpty();
        assertThat(among(null, null)).isEmpty();
    }

    @Test
    void membersThatAgreeShareALine() {
        assertThat(among(new int[] {1}, null, new int[] {1})).containsExactly("a and c: [1]", "b: null");
    }

    @Test
    void ofLargeMapsOnlyTheEntriesThatDifferAreShown() {
        Map<Integer, String> one = new TreeMap<>();
        for (int key = 0; key < 1000; key++) {
            one.put(key, "same");
        }
        Map<Integer, String> other = new TreeMap<>(one);
        other.put(700, "odd");

        assertThat(among(one, other))
                .containsExactly(
                        "a: [700=same] beside the 999 that all have", "b: [700=odd] beside the 999 that all have");
    }

    @Test
    void ofLongTextsThePlaceWhereTheyPartIsShown() {
        assertThat(among("x".repeat(5000) + "left", "x".repeat(5000) + "right"))
                .containsExactly("a: ..." + "x".repeat(40) + "left", "b: ..." + "x".repeat(40) + "right");
    }

    private static List<String> among(Object... values) {
        Map<String, Object> byHost = new LinkedHashMap<>();
        for (Object value : values) {
            byHost.put(Character.toString('a' + byHost.size()), value);
        }
        return Differences.among(byHost);
    }
}
