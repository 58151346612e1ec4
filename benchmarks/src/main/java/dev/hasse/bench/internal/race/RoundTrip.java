package dev.hasse.bench.internal.race;

import static dev.hasse.bench.internal.race.Latencies.micros;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import dev.hasse.bench.internal.load.Cluster;
import dev.hasse.bench.internal.peer.Contender;
import java.util.List;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "round-trip", description = "Among three members, one multicasts and another's listener answers.")
public final class RoundTrip implements Case {
    @Mixin
    final Race race = new Race();

    @Override
    public List<Table> run(Context context) throws Exception {
        List<Contender> contenders = race.contenders(
                Contender.HASSE_DIRECT,
                Contender.HASSE,
                Contender.JGROUPS_FIFO_DIRECT,
                Contender.JGROUPS_TOTAL_DIRECT,
                Contender.BARE_NETTY);
        Table table = new Table(
                "Round trip, 3 members, 100 B (" + race.placement + ")",
                "contender",
                "round_trips",
                "p50_us",
                "p99_us");
        race.interleave(context, contenders, 3, Cluster::ping).forEach((contender, runs) -> {
            Histogram all = Latencies.merged(runs);
            table.row(contender.toString(), all.getTotalCount(), micros(all, 50), micros(all, 99));
        });
        return List.of(table);
    }
}
