package dev.hasse.bench.internal.catchup;

import static dev.hasse.bench.internal.Medians.median;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import dev.hasse.bench.internal.load.Hosts;
import dev.hasse.bench.internal.load.Placement;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "catch-up",
        description = "A backlog after a partition, and a join with a snapshot, at sizes ten times apart.")
public final class CatchUp implements Case {
    /** @param transferNanos the part from the first message or byte to the last */
    record Timing(long totalNanos, long transferNanos) implements Serializable {}

    private interface Trial {
        Timing run(Hosts<Replica> hosts, int size) throws Exception;

        default Timing runAndLeave(Hosts<Replica> hosts, int size) throws Exception {
            Timing timing = run(hosts, size);
            hosts.tellAll(Replica::close);
            return timing;
        }
    }

    @Mixin
    final Placement placement = new Placement();

    @Override
    public List<Table> run(Context context) throws Exception {
        int messages = context.quick() ? 500 : 100_000;
        int megabytes = context.quick() ? 1 : 20;
        return List.of(
                compare(context, "Backlog of 100 B messages, from the healing", "messages", messages, Backlog::run),
                compare(context, "Join with a snapshot", "megabytes", megabytes, SnapshotJoin::run));
    }

    private Table compare(Context context, String title, String unit, int size, Trial trial) throws Exception {
        List<Timing> small = new ArrayList<>();
        List<Timing> large = new ArrayList<>();
        int runs = context.quick() ? 1 : 5;
        try (Hosts<Replica> hosts = new Hosts<>(placement)) {
            for (int index : new int[] {0, 1, 2}) hosts.add(() -> new Replica(index));
            if (!context.quick()) trial.runAndLeave(hosts, 10 * size);
            for (int round = 1; round <= runs; round++) {
                context.progress(title + ": run " + round + " of " + runs);
                small.add(trial.runAndLeave(hosts, size));
                large.add(trial.runAndLeave(hosts, 10 * size));
            }
        }
        Table table = new Table(title + " (" + placement + ")", unit, "total_ms", "transfer_ms", "transfer_ratio");
        addRow(table, size, small, small);
        addRow(table, 10 * size, large, small);
        return table;
    }

    private static void addRow(Table table, int size, List<Timing> runs, List<Timing> baseline) {
        double transferNanos = median(runs, Timing::transferNanos);
        table.row(
                size,
                median(runs, Timing::totalNanos) / 1e6,
                transferNanos / 1e6,
                transferNanos / median(baseline, Timing::transferNanos));
    }
}
