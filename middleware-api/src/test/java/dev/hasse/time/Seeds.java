package dev.hasse.time;

import java.util.Random;
import java.util.function.Consumer;

/** Runs a property on fixed seeds, and names the one that fails. */
public final class Seeds {
    private Seeds() {}

    public static void forEach(int count, Consumer<Random> property) {
        for (int seed = 1; seed <= count; seed++) {
            try {
                // Spread, because Random's first values are alike for neighbouring seeds.
                property.accept(new Random(seed * 0x9E3779B97F4A7C15L));
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
            }
        }
    }
}
