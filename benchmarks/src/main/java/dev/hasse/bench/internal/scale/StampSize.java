package dev.hasse.bench.internal.scale;

import com.google.protobuf.CodedOutputStream;
import dev.hasse.Group;
import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import java.io.IOException;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Set;
import picocli.CommandLine.Command;

@Command(name = "stamp", description = "A stamp's bytes beside a full vector's, among 64 simulated members.")
public final class StampSize implements Case {
    @Override
    public List<Table> run(Context context) throws IOException, InterruptedException {
        int members = context.quick() ? 4 : 64;
        int messages = context.quick() ? 40 : 2000;
        Table table = new Table(
                "Stamps, " + members + " members sending at random, counters past 1,000",
                "in_flight",
                "predecessors",
                "stamp_bytes",
                "full_vector_bytes",
                "ratio");
        try (Stage stage = new SimulatedStage()) {
            Crowd crowd = new Crowd(stage);
            crowd.start(members);
            context.progress("raising the counters");
            raiseCounters(stage, crowd);
            // Members declare their aliases for one another once, which is not the cost of a stamp.
            crowd.talk(messages, Growth.MEAN_GAP_NANOS, (sender, event) -> {});
            for (double inFlight : new double[] {0.1, 4, 32}) {
                context.progress(inFlight + " in flight");
                measure(crowd, messages, inFlight, table);
            }
        }
        return List.of(table);
    }

    /** Messages to oneself count like any others, and are much cheaper to simulate. */
    private static void raiseCounters(Stage stage, Crowd crowd) {
        for (Group group : crowd.groups()) {
            for (int i = 0; i < 1000; i++) group.multicastTo(Set.of(group.self()), new byte[0]);
        }
        stage.runUntil(
                "the messages to oneself",
                () -> crowd.deliveries() == 1000L * crowd.groups().size());
    }

    private static void measure(Crowd crowd, int messages, double inFlight, Table table) {
        LongSummaryStatistics predecessors = new LongSummaryStatistics();
        LongSummaryStatistics vectorBytes = new LongSummaryStatistics();
        long stampBytesBefore = crowd.sum("sent_stamp_bytes");
        crowd.talk(messages, (long) (SimulatedStage.MEAN_DELAY_NANOS / inFlight), (sender, event) -> {
            predecessors.accept(event.predecessors().size());
            vectorBytes.accept(event.time().toMap().values().stream()
                    .mapToInt(CodedOutputStream::computeUInt64SizeNoTag)
                    .sum());
        });
        double stampBytes = (double) (crowd.sum("sent_stamp_bytes") - stampBytesBefore) / messages;
        table.row(
                inFlight,
                predecessors.getAverage(),
                stampBytes,
                vectorBytes.getAverage(),
                stampBytes / vectorBytes.getAverage());
    }
}
