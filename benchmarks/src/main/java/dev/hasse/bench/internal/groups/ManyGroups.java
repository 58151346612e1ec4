package dev.hasse.bench.internal.groups;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Ranges;
import dev.hasse.bench.internal.Table;
import dev.hasse.bench.internal.load.Hosts;
import dev.hasse.bench.internal.load.Placement;
import dev.hasse.bench.internal.load.Scratch;
import dev.hasse.bench.internal.peer.Certificates;
import dev.hasse.bench.internal.peer.Seat;
import java.util.List;
import java.util.function.ToDoubleFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "groups",
        description = "Many groups of three, on one port in each of three processes: idle, and beside floods.")
public final class ManyGroups implements Case {
    private static final int MEMBERS = 3;
    private static final double KIB = 1024;

    @Spec
    CommandSpec spec;

    @Option(names = "--groups", description = "How many, after a tenth of that. Default: ${DEFAULT-VALUE}.")
    int groups = 200;

    @Option(names = "--durable", description = "Give every member a data directory.")
    boolean durable;

    @Option(names = "--tls", description = "Connect over mutual TLS.")
    boolean tls;

    @Override
    public List<Table> run(Context context) throws Exception {
        Ranges.require(spec, "--groups", groups, 10, 2000);
        Table idle = new Table(
                "Idle groups, the most of any process",
                "groups",
                "join_ms",
                "threads",
                "cores",
                "java_thread_cores",
                "heap_kib",
                "heap_ratio",
                "direct_kib");
        Table floods = new Table(
                "One group's time to stability, while others of its port are flooded with 1,000 B messages",
                "flooded_groups",
                "flood_messages_per_s",
                "median_us",
                "p99_us",
                "max_us");
        // In one JVM a quick run saves the time of starting three.
        Placement placement = context.quick() ? new Placement() : Placement.processes();
        try (Scratch scratch = Scratch.create();
                Hosts<Tenants> hosts = new Hosts<>(placement)) {
            start(hosts, scratch);
            measureIdle(context, hosts, idle);
            measureFloods(context, hosts, floods);
        }
        return List.of(idle, floods);
    }

    private void start(Hosts<Tenants> hosts, Scratch scratch) throws Exception {
        // Copied, since an order must not hold this case.
        boolean onDisk = durable;
        boolean secure = tls;
        if (secure) Certificates.create(scratch.path());
        List<Integer> ports = Seat.freePorts(MEMBERS);
        for (int index = 0; index < MEMBERS; index++) {
            Seat seat = new Seat(index, ports, scratch.path().toString());
            hosts.add(() -> new Tenants(seat, onDisk, secure));
        }
    }

    /** One further group comes first, so that loaded classes and the port are not counted as the others' memory. */
    private void measureIdle(Context context, Hosts<Tenants> hosts, Table table) throws Exception {
        long millis = context.quick() ? 20 : 10_000;
        grow(hosts, 0, 1);
        double baseBytes = most(hosts.askAll(host -> host.idle(millis / 3, 1)), Tenants.Idle::heapBytes);
        int open = 1;
        double firstBytes = 0;
        for (int count : context.quick() ? new int[] {1, 3} : new int[] {groups / 10, groups}) {
            context.progress(count + " idle groups");
            long startNanos = System.nanoTime();
            grow(hosts, open, 1 + count);
            double joinMillis = (System.nanoTime() - startNanos) / 1e6;
            long settleMillis = open == 1 ? millis / 2 : 4 * millis;
            List<Tenants.Idle> each = hosts.askAll(host -> host.idle(settleMillis, millis));
            double bytes = most(each, Tenants.Idle::heapBytes) - baseBytes;
            firstBytes = open == 1 ? bytes : firstBytes;
            open = 1 + count;
            table.row(
                    count,
                    joinMillis,
                    (int) most(each, Tenants.Idle::threads),
                    most(each, Tenants.Idle::cores),
                    most(each, Tenants.Idle::threadCores),
                    bytes / KIB,
                    bytes / firstBytes,
                    most(each, Tenants.Idle::directBytes) / KIB);
        }
    }

    private static void measureFloods(Context context, Hosts<Tenants> hosts, Table table) throws Exception {
        long millis = context.quick() ? 20 : 5000;
        context.progress("warming up the floods");
        hosts.get(0).tell(host -> host.probeBeside(1, millis));
        for (int floods : context.quick() ? new int[] {2} : new int[] {0, 1, 8}) {
            context.progress(floods + " flooded groups");
            Tenants.Probed probed = hosts.get(0).ask(host -> host.probeBeside(floods, millis));
            hosts.tellAll(Tenants::checkHealth);
            table.row(
                    floods,
                    probed.floodMessagesPerSecond(),
                    probed.nanos().getValueAtPercentile(50) / 1e3,
                    probed.nanos().getValueAtPercentile(99) / 1e3,
                    probed.nanos().getMaxValue() / 1e3);
        }
    }

    private static void grow(Hosts<Tenants> hosts, int from, int to) throws Exception {
        hosts.get(0).tell(host -> host.growTo(to));
        hosts.tellAll(host -> host.growTo(to));
        hosts.tellAll(host -> host.greetFrom(from));
    }

    private static double most(List<Tenants.Idle> each, ToDoubleFunction<Tenants.Idle> figure) {
        return each.stream().mapToDouble(figure).max().orElseThrow();
    }
}
