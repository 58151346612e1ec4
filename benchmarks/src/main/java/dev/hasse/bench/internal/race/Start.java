package dev.hasse.bench.internal.race;

import static dev.hasse.bench.internal.Medians.median;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import dev.hasse.bench.internal.load.Cluster;
import dev.hasse.bench.internal.peer.Contender;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "start", description = "From no group to a shared view of three, the members starting in turn.")
public final class Start implements Case {
    @Mixin
    final Race race = new Race();

    @Override
    public List<Table> run(Context context) throws Exception {
        List<Contender> contenders =
                race.contenders(Contender.HASSE, Contender.JGROUPS_DEFAULTS, Contender.JGROUPS_SHORT_TIMEOUT);
        Map<Contender, List<Double>> millis = new LinkedHashMap<>();
        for (int round = 1; round <= race.runs(context); round++) {
            context.progress("run " + round + " of " + race.runs(context));
            for (Contender contender : contenders) {
                millis.computeIfAbsent(contender, key -> new ArrayList<>()).add(millisToStart(contender));
            }
        }
        Table table = new Table(
                "Start to a shared view of 3 (" + race.placement + "; the first run in a JVM loads the classes)",
                "contender",
                "first_ms",
                "median_ms");
        millis.forEach((contender, runs) -> table.row(contender.toString(), runs.get(0), median(runs, run -> run)));
        return List.of(table);
    }

    private double millisToStart(Contender contender) throws Exception {
        try (Cluster cluster = race.prepare(contender, 3)) {
            long startNanos = System.nanoTime();
            cluster.joinInTurn();
            double millis = (System.nanoTime() - startNanos) / 1e6;
            cluster.flood(Duration.ZERO, Cluster.MIN_PAYLOAD_BYTES);
            return millis;
        }
    }
}
