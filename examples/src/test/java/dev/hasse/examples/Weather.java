package dev.hasse.examples;

import dev.hasse.sim.Simulation;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;

/** Faults that come and go, none long enough for an eviction. */
final class Weather {
    static final List<String> NAMES = List.of("alice", "bob", "carol");

    private Weather() {}

    static LongStream seeds() {
        return LongStream.rangeClosed(1, Long.getLong("hasse.seeds", 5));
    }

    /** Perhaps changes the fault in force, and lets some time pass. */
    static void pass(Simulation sim, Random random) {
        if (random.nextInt(5) == 0) {
            sim.heal();
            int victim = random.nextInt(3);
            String one = NAMES.get(victim);
            String next = NAMES.get((victim + 1) % 3);
            switch (random.nextInt(5)) {
                case 0 -> sim.partition(Set.of(one), Set.of(next, NAMES.get((victim + 2) % 3)));
                case 1 -> sim.cut(one, next);
                case 2 -> sim.delay(one, next, Duration.ofMillis(400));
                case 3 -> sim.loss(0.3);
                default -> sim.reordering(0.5, Duration.ofMillis(200));
            }
        }
        sim.runFor(Duration.ofMillis(random.nextBoolean() ? 0 : random.nextInt(300)));
    }
}
