package dev.hasse.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.sim.Simulation;
import dev.hasse.time.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class OverlapFinderTest {
    private static OverlapFinder join(Simulation sim, String name) {
        OverlapFinder finder = new OverlapFinder(sim.member(name));
        sim.await(finder.group().joinAsync(finder));
        return finder;
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("dev.hasse.examples.Weather#seeds")
    void allMembersFindTheOverlapsThatTheStepsShow(long seed) {
        try (Simulation sim = Simulation.create(seed)) {
            Random random = new Random(seed);
            List<OverlapFinder> finders = new ArrayList<>();
            Weather.NAMES.forEach(name -> finders.add(join(sim, name)));
            Map<String, List<Event>> steps = new TreeMap<>();
            for (int step = 0; step < 60; step++) {
                if (step == 40) {
                    finders.add(join(sim, "dave"));
                }
                String operation = "job" + (step + random.nextInt(3)) / 7;
                Event event = finders.get(random.nextInt(finders.size())).step(operation);
                steps.computeIfAbsent(operation, name -> new ArrayList<>()).add(event);
                Weather.pass(sim, random);
            }
            sim.heal();
            sim.settle();

            List<String> found = sim.await(finders.get(0).overlaps());
            finders.forEach(finder -> assertThat(sim.await(finder.overlaps())).isEqualTo(found));
            steps.forEach((x, xs) -> steps.forEach((y, ys) -> {
                if (!x.equals(y)) {
                    assertThat(found.stream().anyMatch(line -> line.contains(x) && line.contains(y)))
                            .as("%s overlaps %s", x, y)
                            .isEqualTo(!whollyBefore(xs, ys) && !whollyBefore(ys, xs));
                }
            }));
        }
    }

    @Test
    void aPartitionLetsOperationsOverlapThatAClockWouldCallSerial() {
        try (Simulation sim = Simulation.create(1)) {
            OverlapFinder east = join(sim, "east");
            OverlapFinder west = join(sim, "west");
            east.step("migrate");
            sim.settle();
            sim.partition(Set.of("east"), Set.of("west"));
            east.step("migrate");
            east.step("deploy");
            west.step("backup");
            sim.heal();
            sim.settle();

            assertThat(sim.await(west.overlaps()))
                    .containsExactly(
                            "backup and deploy ran without sight of each other",
                            "backup began without sight of the end of migrate");
        }
    }

    private static boolean whollyBefore(List<Event> xs, List<Event> ys) {
        return xs.stream().allMatch(x -> ys.stream().allMatch(x::happenedBefore));
    }
}
