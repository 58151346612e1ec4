package dev.hasse.bench.internal.race;

import static dev.hasse.bench.internal.race.Latencies.micros;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Ranges;
import dev.hasse.bench.internal.Table;
import dev.hasse.bench.internal.peer.Contender;
import java.util.List;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "latency", description = "From when a message is due until another member has it, at a fixed rate.")
public final class FixedRate implements Case {
    @Mixin
    final Race race = new Race();

    @Option(
            names = "--rates",
            split = ",",
            paramLabel = "N",
            defaultValue = "5000,100000",
            description = "Multicasts a second, in the whole group (default: ${DEFAULT-VALUE}).")
    List<Integer> rates = List.of();

    @Override
    public List<Table> run(Context context) throws Exception {
        rates.forEach(rate -> Ranges.require(race.spec, "--rates", rate, 10, 10_000_000));
        List<Contender> contenders =
                race.contenders(Contender.HASSE, Contender.JGROUPS_FIFO, Contender.JGROUPS_TOTAL, Contender.BARE_NETTY);
        Table table = new Table(
                "Latency at a fixed rate, 3 members, 100 B (" + race.placement + ")",
                "multicasts_per_s",
                "contender",
                "p50_us",
                "p90_us",
                "p99_us",
                "p999_us",
                "max_us");
        for (int rate : context.quick() ? rates.subList(0, 1) : rates) {
            race.interleave(context, contenders, 3, (cluster, duration) -> cluster.pace(duration, rate, 100))
                    .forEach((contender, runs) -> {
                        Histogram all = Latencies.merged(runs);
                        table.row(
                                rate,
                                contender.toString(),
                                micros(all, 50),
                                micros(all, 90),
                                micros(all, 99),
                                micros(all, 99.9),
                                micros(all, 100));
                    });
        }
        return List.of(table);
    }
}
