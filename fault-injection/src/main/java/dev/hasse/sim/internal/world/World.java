package dev.hasse.sim.internal.world;

import dev.hasse.Group;
import dev.hasse.causal.CausalGroup;
import dev.hasse.causal.internal.platform.Platform;
import dev.hasse.causal.internal.platform.Settings;
import dev.hasse.causal.internal.support.ProtocolConfig;
import dev.hasse.causal.internal.support.RetentionPool;
import dev.hasse.sim.internal.check.Checker;
import dev.hasse.sim.internal.check.Promise;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.network.Network;
import dev.hasse.sim.internal.schedule.Scheduler;
import dev.hasse.sim.internal.schedule.SeededRandom;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One run: its time, network, processes and checker. The first violation halts it. */
public final class World {
    public static final String GROUP = "simulated";

    /** The {@link Violation#check} of an application that has used a thread of its own. */
    public static final String OWN_THREAD = "own thread";

    private static final long START_MILLIS = 1_000_000_000;
    private static final long RETENTION_BYTES = 256L << 20;

    public final Scheduler scheduler;
    public final Network network;
    public final Checker checker;
    public final Timeline timeline;
    public final Disks disks;
    public final Faults faults;

    /** By host: the retention that its members share with groups outside the simulation. Most hosts share none. */
    public final Map<String, RetentionPool> retentionPools = new HashMap<>();

    final SeededRandom random;
    final Options options;

    private final long seed;
    private final String replay;
    private final List<Node> nodes = new ArrayList<>();
    private final Map<String, Node> latest = new HashMap<>();
    private final Map<String, Long> clockShiftsMillis = new HashMap<>();
    private long maxWaitNanos = TimeUnit.HOURS.toNanos(1);
    private RunListener listener = RunListener.NONE;
    private @Nullable Thread serviceThread;
    private boolean closed;
    private boolean reported;

    /**
     * What cannot be set through a member's builder.
     *
     * @param eventsPerTask small, so that other threads get a turn between deliveries
     */
    public record Options(Network.Shape shape, int eventsPerTask, long checkpointBytes) {
        public static Options of(Network.Shape shape) {
            return new Options(shape, 1, 16 << 10);
        }
    }

    /** Creates a run; {@code replay} tells the reader of a failure how to see it again, or is empty. */
    public World(long seed, Options options, String replay) {
        Slf4jVersion.check();
        this.seed = seed;
        this.options = options;
        this.replay = replay;
        random = new SeededRandom(seed);
        scheduler = new Scheduler(random.fork());
        network = new Network(scheduler, random.fork(), options.shape());
        checker = new Checker(scheduler::nowNanos, violation -> scheduler.halt());
        network.watchWaste(what -> checker.report(new Violation(Promise.EFFICIENCY, what)));
        timeline = new Timeline(scheduler);
        disks = new Disks(random.fork());
        faults = new Faults(this);
    }

    public long seed() {
        return seed;
    }

    public CausalGroup.Builder member(String host) {
        CausalGroup.Builder builder = CausalGroup.builder(GROUP)
                .memberName(host)
                .transport(new Launcher(this, host))
                .jmx(false)
                // The usual default depends on the heap, and a run must not.
                .retentionBudget(RETENTION_BYTES);
        return options.shape().broker() ? builder : builder.seeds(Network.EVERYONE);
    }

    /** Returns every process that was ever started, oldest first. */
    public List<Node> nodes() {
        return nodes;
    }

    public List<Node> running() {
        return nodes.stream().filter(Node::running).toList();
    }

    /** Returns the latest process on a host. */
    public Node node(String host) {
        Node node = latest.get(host);
        if (node == null) {
            throw new IllegalArgumentException("no member named " + host + " has been built");
        }
        return node;
    }

    public @Nullable Node find(String host) {
        return latest.get(host);
    }

    public void listen(RunListener listener) {
        this.listener = listener;
    }

    public RunListener listener() {
        return listener;
    }

    /** Records what a member does, for the timeline and the listener. */
    public void tell(String host, Supplier<String> what) {
        timeline.info(host, what);
        listener.onChange(() -> host + " " + what.get());
    }

    /**
     * From now on the application is under test too. It must not throw from a callback, which otherwise only fails its
     * member, nor call its group from another thread than this one.
     */
    public void testApplication() {
        serviceThread = Thread.currentThread();
    }

    boolean testsApplication() {
        return serviceThread != null;
    }

    @SuppressWarnings("ReferenceEquality")
    void checkThread(String host) {
        if (serviceThread != null && serviceThread != Thread.currentThread()) {
            String what = "the service is not deterministic: at " + host + " it called its group from the thread \""
                    + Thread.currentThread().getName() + "\". In the simulator it must start no threads";
            IllegalStateException refusal = new IllegalStateException(what);
            checker.report(new Violation(Promise.APPLICATION, what, List.of(), refusal, OWN_THREAD));
            throw refusal;
        }
    }

    public void runFor(long nanos) {
        runUntil(() -> false, nanos);
    }

    public boolean runUntil(BooleanSupplier condition, long timeoutNanos) {
        checkOpen();
        boolean held = scheduler.runUntil(condition, timeoutNanos);
        throwIfBroken();
        return held;
    }

    /** Runs until the condition holds, and fails with every member's status if it never does. */
    public void await(BooleanSupplier condition, String what) {
        if (!runUntil(condition, maxWaitNanos)) {
            throw failure("Waited in vain for " + what, ConvergenceCheck.explain(this));
        }
    }

    public void settle() {
        checkOpen();
        new ConvergenceCheck(this).settle();
    }

    /** Runs until settled, and returns false instead of failing if that takes longer. */
    public boolean trySettle(long timeoutNanos) {
        return new ConvergenceCheck(this).blockerAfter(timeoutNanos) == null;
    }

    public void check() {
        running().forEach(node -> ConvergenceCheck.checkBounds(this, node));
        throwIfBroken();
    }

    public void fail(Violation violation) {
        checker.report(violation);
        throwIfBroken();
    }

    public void throwIfBroken() {
        Violation violation = checker.violation();
        if (violation != null) {
            reported = true;
            AssertionError failure = failure(violation.toString(), List.of());
            failure.initCause(violation.cause());
            throw failure;
        }
    }

    /**
     * Runs a test's own task, and records its failure as a violation, so that it ends the run even from a nested wait.
     */
    public void runGuarded(Runnable task) {
        try {
            task.run();
        } catch (RuntimeException | AssertionError e) {
            checker.report(new Violation(Promise.APPLICATION, "a scheduled task threw " + e, List.of(), e));
        }
    }

    /** Stops every process, and throws any violation that has not been thrown yet. */
    public void close() {
        if (!closed) {
            stop();
            if (!reported) {
                throwIfBroken();
            }
        }
    }

    /** Stops every process. */
    public void stop() {
        closed = true;
        nodes.forEach(Node::crash);
        scheduler.halt();
    }

    Group start(Node node, BiFunction<Settings, Platform, Group> factory) {
        checkOpen();
        Node previous = latest.put(node.host(), node);
        Group group;
        try {
            group = node.start(factory);
        } catch (RuntimeException e) {
            node.crash();
            latest.compute(node.host(), (host, failed) -> previous);
            throw e;
        }
        nodes.add(node);
        maxWaitNanos = Math.max(maxWaitNanos, ConvergenceCheck.limitNanos(node.config()));
        ProtocolConfig config = node.config();
        node.tell(() -> previous == null ? "starts" : "starts again");
        node.detail(() -> config + ", seeds " + node.settings.seeds());
        return group;
    }

    /** How long a wait without a timeout may take before it counts as a hang. */
    public long maxWaitNanos() {
        return maxWaitNanos;
    }

    long wallClockMillis(String host) {
        long elapsed = TimeUnit.NANOSECONDS.toMillis(scheduler.nowNanos());
        return Math.max(0, START_MILLIS + elapsed + clockShiftsMillis.getOrDefault(host, 0L));
    }

    void shiftClock(String host, long millis) {
        clockShiftsMillis.merge(host, millis, Long::sum);
    }

    private AssertionError failure(String headline, List<String> evidence) {
        StringBuilder text = new StringBuilder("Seed " + seed + ": " + headline);
        evidence.forEach(line -> text.append("\n    ").append(line.replace("\n", "\n    ")));
        text.append("\n  Just before:");
        timeline.recent().forEach(line -> text.append("\n  ").append(line));
        return new AssertionError(replay.isEmpty() ? text.toString() : text + "\n  Replay: " + replay);
    }

    private void checkOpen() {
        if (closed) {
            throw new IllegalStateException("the simulation is closed");
        }
    }
}
