package dev.hasse.bench.internal.scale;

import dev.hasse.bench.internal.Medians;
import dev.hasse.bench.internal.load.Usage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The costs of one size of group on one stage. */
record Growth(long startNanos, long heapBytesPerMember, Totals idle, Totals busy, double stabilityNanos) {
    /** About four messages are in flight on the simulated mesh. */
    static final long MEAN_GAP_NANOS = SimulatedStage.MEAN_DELAY_NANOS / 4;

    private static final int STABILITY_SAMPLES = 20;

    /** Sums over the whole group. */
    record Totals(long nanos, long cpuNanos, long writtenBytes, long stampBytes, long reports, long reportBytes) {
        static Totals of(Stage stage, Crowd crowd) {
            return new Totals(
                    stage.nowNanos(),
                    Usage.ofThisProcess().cpuNanos(),
                    stage.writtenBytes(crowd),
                    crowd.sum("sent_stamp_bytes"),
                    crowd.sum("sent_reports"),
                    crowd.sum("sent_report_bytes"));
        }

        Totals minus(Totals earlier) {
            return new Totals(
                    nanos - earlier.nanos,
                    cpuNanos - earlier.cpuNanos,
                    writtenBytes - earlier.writtenBytes,
                    stampBytes - earlier.stampBytes,
                    reports - earlier.reports,
                    reportBytes - earlier.reportBytes);
        }

        double bytesPerReport() {
            return (double) reportBytes / reports;
        }
    }

    static Growth measure(Stage stage, int members, int messages, long idleNanos, Consumer<String> progress)
            throws IOException, InterruptedException {
        long emptyHeapBytes = Usage.liveHeapBytes();
        Crowd crowd = new Crowd(stage);
        long beginNanos = stage.nowNanos();
        progress.accept("starting");
        crowd.start(members);
        long startNanos = stage.nowNanos() - beginNanos;

        progress.accept("talking");
        // Aliases are declared once, in stamps and in the first few reports. That is a cost of starting, not of load.
        crowd.talk(messages / 2, MEAN_GAP_NANOS, (sender, event) -> {});
        stage.runUntil(stage.nowNanos() + idleNanos);
        Totals before = Totals.of(stage, crowd);
        List<CompletableFuture<Long>> stable = talkAndTimeStability(stage, crowd, messages);
        Totals busy = Totals.of(stage, crowd).minus(before);
        progress.accept("resting");
        crowd.await("stability", List.copyOf(stable));

        stage.runUntil(stage.nowNanos() + idleNanos);
        before = Totals.of(stage, crowd);
        stage.runUntil(stage.nowNanos() + idleNanos);
        Totals idle = Totals.of(stage, crowd).minus(before);
        long heapBytes = (Usage.liveHeapBytes() - emptyHeapBytes) / members;
        return new Growth(startNanos, heapBytes, idle, busy, Medians.median(stable, CompletableFuture::join));
    }

    private static List<CompletableFuture<Long>> talkAndTimeStability(Stage stage, Crowd crowd, int messages) {
        List<CompletableFuture<Long>> stable = new ArrayList<>();
        int[] sent = {0};
        crowd.talk(messages, MEAN_GAP_NANOS, (sender, event) -> {
            if (sent[0]++ % (messages / STABILITY_SAMPLES) != 0) return;
            long sentNanos = stage.nowNanos();
            stable.add(sender.whenStable(event.id()).thenApply(done -> stage.nowNanos() - sentNanos));
        });
        return stable;
    }
}
