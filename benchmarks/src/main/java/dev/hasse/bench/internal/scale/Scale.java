package dev.hasse.bench.internal.scale;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Ranges;
import dev.hasse.bench.internal.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "scale", description = "How stamps, reports, CPU, memory and delays grow with the group.")
public final class Scale implements Case {
    /** Every simulated member keeps a whole vector for each unstable event. */
    private static final int HEAP_KIB_PER_PAIR = 48;

    @Spec
    CommandSpec spec;

    @Option(
            names = "--simulated",
            split = ",",
            paramLabel = "N",
            defaultValue = "4,16,64,256",
            description = "Group sizes in the simulator, or 0 for none (default: ${DEFAULT-VALUE}).")
    List<Integer> simulated = List.of();

    @Option(
            names = "--real",
            split = ",",
            paramLabel = "N",
            defaultValue = "4,16,32",
            description = "Group sizes on Netty and NATS, or 0 for none (default: ${DEFAULT-VALUE}).")
    List<Integer> real = List.of();

    private record Row(String network, int members, int messages, Growth growth, double lossNanos) {}

    @Override
    public List<Table> run(Context context) throws IOException, InterruptedException {
        List<Integer> simulatedSizes = sizes(context, "--simulated", simulated, 1024);
        List<Integer> realSizes = sizes(context, "--real", real, 128);
        List<Row> rows = new ArrayList<>();
        for (int members : simulatedSizes) {
            long heapMebibytes = (long) members * members * HEAP_KIB_PER_PAIR / 1024;
            if (heapMebibytes <= Runtime.getRuntime().maxMemory() >> 20) {
                rows.add(measure(context, "simulated", new SimulatedStage(), members));
            } else {
                context.progress("skipped %d simulated members: they need HASSE_JAVA_OPTS=-Xmx%dm"
                        .formatted(members, heapMebibytes));
            }
        }
        for (int members : realSizes) rows.add(measure(context, "netty", new MeshStage(members), members));
        Optional<Path> server = BrokerStage.findServer();
        for (int members : realSizes) {
            if (server.isPresent()) rows.add(measure(context, "nats", new BrokerStage(server.get()), members));
            else context.progress("skipped NATS with " + members + " members: nats-server is not on the PATH");
        }
        return List.of(underLoad(rows), atRest(rows));
    }

    private List<Integer> sizes(Context context, String option, List<Integer> sizes, int max) {
        return sizes.stream()
                .filter(size -> size != 0)
                .map(size -> Ranges.require(spec, option, size, 3, max))
                .limit(context.quick() ? 1 : sizes.size())
                .toList();
    }

    private static Row measure(Context context, String network, Stage stage, int members)
            throws IOException, InterruptedException {
        try (stage) {
            Consumer<String> progress = phase -> context.progress(members + " members, " + network + ": " + phase);
            int messages = context.quick() ? 40 : stage instanceof SimulatedStage ? 2000 : 10_000;
            long idleNanos = TimeUnit.MILLISECONDS.toNanos(context.quick() ? 10 : 4000);
            Growth growth = Growth.measure(stage, members, messages, idleNanos, progress);
            double lossNanos = Double.NaN;
            if (stage instanceof SimulatedStage simulation) {
                progress.accept("losing a tenth");
                lossNanos = (double) simulation.nanosToSettleAfterALoss(members);
            }
            return new Row(network, members, messages, growth, lossNanos);
        }
    }

    private static Table underLoad(List<Row> rows) {
        Table table = new Table(
                "Growth at 4,000 multicasts of 100 B a second (simulated CPU includes the simulator and its checker)",
                "network",
                "members",
                "stamp_bytes",
                "report_bytes",
                "reports_per_member_s",
                "written_bytes_per_multicast",
                "cpu_us_per_delivery",
                "stable_ms");
        for (Row row : rows) {
            Growth.Totals busy = row.growth().busy();
            table.row(
                    row.network(),
                    row.members(),
                    (double) busy.stampBytes() / row.messages(),
                    busy.bytesPerReport(),
                    busy.reports() * 1e9 / busy.nanos() / row.members(),
                    (double) busy.writtenBytes() / row.messages(),
                    busy.cpuNanos() / 1e3 / row.messages() / row.members(),
                    row.growth().stabilityNanos() / 1e6);
        }
        return table;
    }

    private static Table atRest(List<Row> rows) {
        Table table = new Table(
                "Growth at rest, per member; a start of all at once; and the loss of a tenth, with evictAfter at 10 s",
                "network",
                "members",
                "report_bytes",
                "written_bytes_per_s",
                "cpu_us_per_s",
                "heap_kib",
                "start_ms",
                "settle_after_loss_ms");
        for (Row row : rows) {
            Growth.Totals idle = row.growth().idle();
            double memberSeconds = row.members() * (idle.nanos() / 1e9);
            table.row(
                    row.network(),
                    row.members(),
                    idle.bytesPerReport(),
                    idle.writtenBytes() / memberSeconds,
                    idle.cpuNanos() / 1e3 / memberSeconds,
                    row.growth().heapBytesPerMember() / 1024.0,
                    row.growth().startNanos() / 1e6,
                    row.lossNanos() / 1e6);
        }
        return table;
    }
}
