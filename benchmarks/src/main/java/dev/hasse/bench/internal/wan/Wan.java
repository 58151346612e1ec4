package dev.hasse.bench.internal.wan;

import static dev.hasse.bench.internal.Ranges.require;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "wan", description = "Useful throughput and latency on narrow and long links, beside plain TCP.")
public final class Wan implements Case {
    private static final Duration GRACE = Duration.ofSeconds(5);

    private record Lengths(Duration idle, Duration halfLoad, Duration warmUp, Duration flood) {}

    @Spec
    CommandSpec spec;

    @Option(
            names = "--rates",
            split = ",",
            paramLabel = "KBIT",
            defaultValue = "400,2000,10000,100000",
            description = "Of each member's uplink, in kbit/s (default: ${DEFAULT-VALUE}).")
    List<Integer> rates = List.of();

    @Option(
            names = "--round-trips",
            split = ",",
            paramLabel = "MS",
            defaultValue = "0,50,150",
            description = "Between any two members (default: ${DEFAULT-VALUE}).")
    List<Integer> roundTrips = List.of();

    @Option(
            names = "--members",
            split = ",",
            paramLabel = "N",
            defaultValue = "2",
            description = "Sizes of the group, in which one member sends (default: ${DEFAULT-VALUE}).")
    List<Integer> sizes = List.of();

    @Option(
            names = "--seconds",
            paramLabel = "S",
            defaultValue = "10",
            description = "Length of a flood; half load lasts half as long (default: ${DEFAULT-VALUE}).")
    int seconds;

    @Option(
            names = "--send-windows",
            split = ",",
            paramLabel = "KIB",
            description = "Also run Hasse with each of these as its sendWindow, in KiB.")
    List<Integer> sendWindows = List.of();

    @Override
    public List<Table> run(Context context) throws Exception {
        rates.forEach(rate -> require(spec, "--rates", rate, 100, 1_000_000));
        roundTrips.forEach(millis -> require(spec, "--round-trips", millis, 0, 1000));
        sizes.forEach(members -> require(spec, "--members", members, 2, 8));
        sendWindows.forEach(kibibytes -> require(spec, "--send-windows", kibibytes, 1, 1 << 20));
        Duration flood = Duration.ofSeconds(require(spec, "--seconds", seconds, 1, 3600));
        Duration brief = Duration.ofMillis(50);
        Lengths lengths = context.quick()
                ? new Lengths(brief, brief, brief, brief)
                : new Lengths(Duration.ofSeconds(1), flood.dividedBy(2), Duration.ofSeconds(2), flood);
        Table table = new Table(
                "Emulated links, one sender, 1,000 B",
                "members",
                "kbit_per_s",
                "round_trip_ms",
                "contender",
                "useful_percent",
                "busy_percent",
                "idle_p50_ms",
                "half_load_p50_ms",
                "half_load_p99_ms",
                "suspicions");
        if (!context.quick()) warmUp(context);
        for (Network network : networks(context)) {
            for (Map.Entry<String, Supplier<Feed>> contender : contenders().entrySet()) {
                context.progress("%d members, %d kbit/s, %d ms: %s"
                        .formatted(
                                network.members(),
                                network.kilobitsPerSecond(),
                                network.roundTripMillis(),
                                contender.getKey()));
                measure(network, contender.getKey(), contender.getValue(), lengths, table);
            }
        }
        return List.of(table);
    }

    private List<Network> networks(Context context) {
        if (context.quick()) return List.of(new Network(sizes.get(0), Collections.max(rates), roundTrips.get(0)));
        return sizes.stream()
                .flatMap(members -> rates.stream()
                        .flatMap(rate -> roundTrips.stream().map(millis -> new Network(members, rate, millis))))
                .toList();
    }

    private Map<String, Supplier<Feed>> contenders() {
        Map<String, Supplier<Feed>> contenders = new LinkedHashMap<>();
        contenders.put("tcp", TcpFeed::new);
        contenders.put("hasse", () -> new HasseFeed(defaults -> {}));
        for (long kibibytes : sendWindows) {
            contenders.put(
                    "hasse-window-" + kibibytes, () -> new HasseFeed(builder -> builder.sendWindow(kibibytes << 10)));
        }
        return contenders;
    }

    private static void warmUp(Context context) throws Exception {
        context.progress("warming up");
        Network fast = new Network(2, 100_000, 0);
        for (Feed feed : List.of(new TcpFeed(), new HasseFeed(defaults -> {}))) {
            try (Trial trial = new Trial(fast, feed, GRACE)) {
                trial.pace(2 * fast.multicastNanos(Trial.PAYLOAD_BYTES), Duration.ofSeconds(3));
            }
        }
    }

    private static void measure(Network network, String name, Supplier<Feed> feeds, Lengths lengths, Table table)
            throws Exception {
        long messageNanos = network.multicastNanos(Trial.PAYLOAD_BYTES);
        long suspicions = 0;
        Optional<Histogram> idle;
        Optional<Histogram> halfLoad;
        Optional<Trial.Use> flood;
        try (Trial trial = new Trial(network, feeds.get(), GRACE)) {
            idle = trial.pace(Math.max(50_000_000, 4 * messageNanos), lengths.idle());
            suspicions += trial.suspicions();
        }
        try (Trial trial = new Trial(network, feeds.get(), GRACE)) {
            halfLoad = trial.pace(2 * messageNanos, lengths.halfLoad());
            suspicions += trial.suspicions();
        }
        try (Trial trial = new Trial(network, feeds.get(), GRACE)) {
            flood = trial.flood(lengths.warmUp(), lengths.flood());
            suspicions += trial.suspicions();
        }
        table.row(
                network.members(),
                network.kilobitsPerSecond(),
                network.roundTripMillis(),
                name,
                flood.map(use -> 100 * use.useful()).orElse(Double.NaN),
                flood.map(use -> 100 * use.busy()).orElse(Double.NaN),
                millis(idle, 50),
                millis(halfLoad, 50),
                millis(halfLoad, 99),
                suspicions);
    }

    private static double millis(Optional<Histogram> nanos, double percentile) {
        return nanos.map(all -> all.getValueAtPercentile(percentile) / 1e6).orElse(Double.NaN);
    }
}
