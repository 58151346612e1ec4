package dev.hasse.trace;

import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Runs a property on many random runs, and names the seed of one that fails. */
final class Seeds {
    private Seeds() {}

    static void forRuns(int count, int maxHosts, int maxEvents, Consumer<RandomRun> property) {
        for (long seed = 0; seed < count; seed++) {
            try {
                property.accept(new RandomRun(seed, maxHosts, maxEvents));
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
            }
        }
    }

    static MemberId host(int number) {
        return new MemberId("h" + number, 0);
    }

    static List<Integer> entries(VectorTime time, int hosts) {
        return IntStream.range(0, hosts)
                .mapToObj(host -> (int) time.get(host(host)))
                .toList();
    }
}
