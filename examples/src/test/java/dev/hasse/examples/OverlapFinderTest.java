package dev.hasse.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.Exploration;
import dev.hasse.sim.Fault;
import dev.hasse.sim.Simulation;
import dev.hasse.time.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class OverlapFinderTest {
    private final Map<String, List<Event>> steps = new TreeMap<>();

    private static OverlapFinder start(CausalGroup.Builder member) {
        OverlapFinder finder = new OverlapFinder(member);
        var unused = finder.group().joinAsync(finder);
        return finder;
    }

    private static OverlapFinder join(Simulation sim, String name) {
        OverlapFinder finder = new OverlapFinder(sim.member(name));
        sim.await(finder.group().joinAsync(finder));
        return finder;
    }

    @Test
    void underEveryFaultAllMembersFindTheSameOverlaps() {
        exploration().run();
    }

    @Test
    void whileNoMemberIsLostTheyFindTheOverlapsThatTheStepsShow() {
        exploration()
                .without(Fault.CRASHES, Fault.LEAVES, Fault.EVICTIONS)
                .finalCheck("the overlaps are those of the steps", ending -> {
                    List<String> found = ending.members()
                            .values()
                            .iterator()
                            .next()
                            .overlaps()
                            .join();
                    steps.forEach((x, xs) -> steps.forEach((y, ys) -> {
                        if (!x.equals(y)) {
                            assertThat(found.stream().anyMatch(line -> line.contains(x) && line.contains(y)))
                                    .as("%s overlaps %s", x, y)
                                    .isEqualTo(!whollyBefore(xs, ys) && !whollyBefore(ys, xs));
                        }
                    }));
                    return true;
                })
                .run();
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

    @SuppressWarnings("FutureReturnValueIgnored") // converges waits for it.
    private Exploration<OverlapFinder> exploration() {
        return Exploration.of(OverlapFinderTest::start)
                .beforeEachRun(sim -> steps.clear())
                .action("step", (finder, random) -> {
                    // One of the last two operations or a new one, so that some overlap and some do not.
                    String operation = "job" + (1000 + steps.size() - random.nextInt(3));
                    Event step = finder.step(operation);
                    steps.computeIfAbsent(operation, name -> new ArrayList<>()).add(step);
                })
                .converges(OverlapFinder::overlaps)
                .seeds(1, KeyValueStoreTest.SEEDS);
    }

    private static boolean whollyBefore(List<Event> xs, List<Event> ys) {
        return xs.stream().allMatch(x -> ys.stream().allMatch(x::happenedBefore));
    }
}
