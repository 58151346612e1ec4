package dev.hasse.bench.internal.race;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import dev.hasse.bench.internal.load.Scratch;
import dev.hasse.bench.internal.peer.Contender;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.List;
import org.HdrHistogram.Histogram;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "durable",
        description = "Members with a data directory (under java.io.tmpdir), and that disk's sync time.")
public final class Durable implements Case {
    @Mixin
    final Race race = new Race();

    @Override
    public List<Table> run(Context context) throws Exception {
        List<Contender> contenders = race.contenders(Contender.HASSE, Contender.HASSE_DURABLE);
        Table rates = Flood.table("Durable members", context, race, List.of(Shape.SMALL), contenders, Contender.HASSE);
        context.progress("timing the disk");
        Table disk = new Table("The disk alone: append, then sync", "append_bytes", "p50_us", "p99_us", "mb_per_s");
        for (int bytes : new int[] {4 << 10, 64 << 10, 1 << 20}) {
            Histogram nanos = timeSyncs(bytes, context.quick() ? 3 : 300);
            disk.row(bytes, Latencies.micros(nanos, 50), Latencies.micros(nanos, 99), bytes * 1e3 / nanos.getMean());
        }
        return List.of(rates, disk);
    }

    private static Histogram timeSyncs(int bytes, int count) throws IOException {
        Histogram nanos = new Histogram(3);
        ByteBuffer block = ByteBuffer.allocate(bytes);
        try (Scratch scratch = Scratch.create();
                FileChannel file = FileChannel.open(scratch.path().resolve("syncs"), CREATE_NEW, WRITE)) {
            for (int i = 0; i < count; i++) {
                long startNanos = System.nanoTime();
                for (block.clear(); block.hasRemaining(); ) file.write(block);
                file.force(false);
                nanos.recordValue(System.nanoTime() - startNanos);
            }
        }
        return nanos;
    }
}
