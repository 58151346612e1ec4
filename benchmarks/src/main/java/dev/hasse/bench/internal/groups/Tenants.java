package dev.hasse.bench.internal.groups;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.hasse.Group;
import dev.hasse.bench.internal.load.Host;
import dev.hasse.bench.internal.load.Usage;
import dev.hasse.bench.internal.load.Wait;
import dev.hasse.bench.internal.peer.Certificates;
import dev.hasse.bench.internal.peer.Seat;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufAllocatorMetricProvider;
import java.io.IOException;
import java.io.Serializable;
import java.lang.management.CompilationMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import javax.net.ssl.SSLContext;
import org.HdrHistogram.Histogram;

/** One process's members of many groups, all on one port. */
final class Tenants implements Host.Actor {
    /** @param threadCores the part of {@code cores} that is not the JVM's compilers and collector */
    record Idle(int threads, double cores, double threadCores, long heapBytes, long directBytes)
            implements Serializable {}

    record Probed(Histogram nanos, double floodMessagesPerSecond) implements Serializable {}

    private static final long PATIENCE_SECONDS = 120;
    private static final int FLOOD_BYTES = 1000;

    private final Seat seat;
    private final boolean durable;
    private final NettyTransport transport;
    private final List<Group> groups = new ArrayList<>();
    private final List<AtomicLong> delivered = new ArrayList<>();
    private volatile boolean flooding;

    Tenants(Seat seat, boolean durable, boolean tls) {
        this.seat = seat;
        this.durable = durable;
        NettyTransport.Builder builder = NettyTransport.builder().listen(Seat.HOST + ":" + seat.port());
        if (tls) {
            SSLContext context = loadCertificates(seat);
            builder.tls(() -> context);
        }
        transport = builder.build();
    }

    /** Joins further groups, all at once. The first seat founds them. */
    void growTo(int count) throws Exception {
        List<CompletableFuture<?>> joins = new ArrayList<>();
        for (int i = groups.size(); i < count; i++) {
            CausalGroup.Builder member = CausalGroup.builder("tenant-" + i)
                    .memberName(seat.name())
                    .transport(transport)
                    .seeds(Seat.HOST + ":" + seat.ports().get(0));
            if (durable) member.dataDirectory(Path.of(seat.directory(), seat.name() + "-" + i));
            AtomicLong messages = new AtomicLong();
            delivered.add(messages);
            groups.add(member.build());
            joins.add(groups.get(i).joinAsync(message -> messages.incrementAndGet()));
        }
        awaitAll(joins);
    }

    /** Sends one message in each group from that one on, and checks that each gets one from every member. */
    void greetFrom(int first) throws Exception {
        List<CompletableFuture<?>> stable = new ArrayList<>();
        for (Group group : groups.subList(first, groups.size())) {
            group.whenMembers(seat.members()).get(PATIENCE_SECONDS, SECONDS);
            stable.add(group.whenStable(group.multicast(new byte[100]).id()));
        }
        awaitAll(stable);
        List<AtomicLong> counts = delivered.subList(first, groups.size());
        Wait.until("the greetings", () -> counts.stream().allMatch(count -> count.get() == seat.members()));
    }

    Idle idle(long settleMillis, long millis) throws InterruptedException {
        settle(settleMillis);
        ThreadMXBean threads = ManagementFactory.getThreadMXBean();
        threads.resetPeakThreadCount();
        Usage before = Usage.ofThisProcess();
        long threadsBefore = cpuNanosOf(threads);
        long startNanos = System.nanoTime();
        Thread.sleep(millis);
        double threadCores = (double) (cpuNanosOf(threads) - threadsBefore) / (System.nanoTime() - startNanos);
        double cores = (double) Usage.ofThisProcess().minus(before).cpuNanos() / (System.nanoTime() - startNanos);
        int peak = threads.getPeakThreadCount();
        checkHealth();
        long direct = ((ByteBufAllocatorMetricProvider) ByteBufAllocator.DEFAULT)
                .metric()
                .usedDirectMemory();
        return new Idle(peak, cores, threadCores, Usage.liveHeapBytes(), direct);
    }

    /** Times messages of the first group until they are stable, while that many others each have a thread flooding them. */
    Probed probeBeside(int floods, long millis) throws Exception {
        flooding = true;
        AtomicLong sent = new AtomicLong();
        List<CompletableFuture<?>> flooders = new ArrayList<>();
        for (Group group : groups.subList(1, 1 + floods)) {
            flooders.add(CompletableFuture.runAsync(() -> flood(group, sent), task -> new Thread(task).start()));
        }
        Group quiet = groups.get(0);
        Histogram nanos = new Histogram(3);
        long startNanos = System.nanoTime();
        try {
            do {
                long sentNanos = System.nanoTime();
                quiet.whenStable(quiet.multicast(new byte[100]).id()).get(PATIENCE_SECONDS, SECONDS);
                nanos.recordValue(System.nanoTime() - sentNanos);
                LockSupport.parkNanos(MILLISECONDS.toNanos(2));
            } while (System.nanoTime() - startNanos < MILLISECONDS.toNanos(millis));
        } finally {
            flooding = false;
        }
        awaitAll(flooders);
        return new Probed(nanos, sent.get() * 1e9 / (System.nanoTime() - startNanos));
    }

    void checkHealth() {
        for (Group group : groups) {
            if (group.view().members().size() != seat.members()
                    || !group.view().unreachable().isEmpty()) {
                throw new IllegalStateException(group + " sees " + group.view());
            }
        }
    }

    @Override
    public void close() {
        // Each close waits for its peers, so one after another they would take seconds.
        groups.stream()
                .map(group -> CompletableFuture.runAsync(group::close, task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);
    }

    private void flood(Group group, AtomicLong sent) {
        byte[] payload = new byte[FLOOD_BYTES];
        long messages = 1;
        for (; flooding; messages++) group.multicast(payload);
        group.whenStable(group.multicast(payload).id()).join();
        sent.addAndGet(messages);
    }

    /** Waits until the compilers have caught up with the joins, but at most this long. */
    private static void settle(long mostMillis) throws InterruptedException {
        CompilationMXBean compilers = ManagementFactory.getCompilationMXBean();
        long stepMillis = Math.min(mostMillis, 5000);
        for (long waited = 0; waited < mostMillis; waited += stepMillis) {
            long before = compilers.getTotalCompilationTime();
            Thread.sleep(stepMillis);
            if (waited > 0 && compilers.getTotalCompilationTime() - before < stepMillis / 50) return;
        }
    }

    private static long cpuNanosOf(ThreadMXBean threads) {
        return Arrays.stream(threads.getAllThreadIds())
                .map(id -> Math.max(0, threads.getThreadCpuTime(id)))
                .sum();
    }

    private static void awaitAll(List<CompletableFuture<?>> futures) throws Exception {
        for (CompletableFuture<?> future : futures) future.get(PATIENCE_SECONDS, SECONDS);
    }

    private static SSLContext loadCertificates(Seat seat) {
        try {
            return Certificates.load(Path.of(seat.directory()));
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
