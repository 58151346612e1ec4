package dev.hasse.sim.internal.world;

import dev.hasse.NotMemberException;
import dev.hasse.causal.internal.platform.Platform;
import dev.hasse.causal.internal.platform.Probe;
import dev.hasse.causal.internal.storage.journal.Disk;
import dev.hasse.causal.internal.support.RetentionPool;
import dev.hasse.sim.internal.check.Promise;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/** The platform of one simulated process. Once the process has crashed, the checker ignores whatever it does. */
final class NodePlatform implements Platform, Probe {
    /** One for each process, since the simulation's one thread runs them all. */
    @SuppressWarnings("ThreadLocalUsage")
    private final ThreadLocal<@Nullable Executor> runningCallbacks = new ThreadLocal<>();

    private final World world;
    private final Node node;
    private final SeededRandom random;

    NodePlatform(World world, Node node) {
        this.world = world;
        this.node = node;
        this.random = world.random.fork();
    }

    @Override
    public long wallClockMillis() {
        return world.wallClockMillis(node.host());
    }

    @Override
    public long randomLong() {
        return random.nextLong();
    }

    @Override
    public Logger logger() {
        return node.logger;
    }

    @Override
    public Worker newWorker(Role role) {
        return node.threads.newWorker(role);
    }

    @Override
    public boolean await(CompletableFuture<?> future, long timeoutNanos) {
        boolean done = world.scheduler.runUntil(
                () -> future.isDone() || node.crashed(), Math.min(timeoutNanos, world.maxWaitNanos()));
        if (!done && timeoutNanos > world.maxWaitNanos()) {
            world.checker.report(new Violation(
                    Promise.AVAILABILITY, "a call at " + node.host() + " waits for ever", List.of(node.report())));
        }
        world.throwIfBroken();
        if (!future.isDone() && node.crashed()) {
            throw new NotMemberException(node.host() + " has crashed", null);
        }
        return done;
    }

    @Override
    public RetentionPool.Account shareRetention(Runnable onFloorChanged) {
        RetentionPool pool = world.retentionPools.get(node.host());
        return pool == null ? RetentionPool.unshared() : pool.open(onFloorChanged);
    }

    @Override
    public Disk openDisk(Path directory) throws IOException {
        return node.openDisk(world.disks.of(node.settings.memberName(), directory));
    }

    @Override
    public ThreadLocal<@Nullable Executor> runningCallbacks() {
        return runningCallbacks;
    }

    @Override
    public Probe probe() {
        return this;
    }

    @Override
    public int eventsPerTask() {
        return world.options.eventsPerTask();
    }

    @Override
    public long checkpointBytes() {
        return world.options.checkpointBytes();
    }

    @Override
    public void onChangeStamped(EventId event, boolean admission, MemberId subject) {
        if (!node.crashed()) {
            node.info(() -> "stamps " + event + (admission ? " admit " : " remove ") + subject);
            if (!subject.name().equals(node.host())) {
                node.listener().onChange(() -> describeChange(admission, subject));
            }
            node.observer.membershipStamped(event, admission, subject);
        }
    }

    @Override
    public void onBlockedSendStamped(Event event, byte[] payload, @Nullable Set<MemberId> destinations) {
        if (!node.crashed()) {
            node.watched().onStampedWhileBlocked(event, payload, destinations);
        }
    }

    @Override
    public void onChangeDelivered(EventId event) {
        if (!node.crashed()) {
            node.detail(() -> "takes in " + event);
            node.observer.membershipDelivered(event);
        }
    }

    @Override
    public void onStateCaptured(MemberId newcomer) {
        if (!node.crashed()) {
            node.detail(() -> "captures its state for " + newcomer);
            node.observer.captured(newcomer);
        }
    }

    @Override
    public void onIncarnation(MemberId self, Start start) {
        if (!node.crashed()) {
            node.info(() -> "is " + self + ", " + start.name().toLowerCase(Locale.ROOT));
            node.listener()
                    .onChange(() -> node.host()
                            + switch (start) {
                                case FOUNDED -> " founds a group";
                                case SPONSORED -> " joins, from a snapshot";
                                case RECOVERED -> " recovers from its disk";
                            });
            node.listener().onIncarnation(node.host(), start == Start.SPONSORED);
            node.onIncarnation(start == Start.RECOVERED);
            switch (start) {
                case FOUNDED -> node.observer.founded(self);
                case SPONSORED -> node.observer.sponsored(self);
                case RECOVERED -> node.observer.recovered(self);
            }
        }
    }

    private String describeChange(boolean admission, MemberId subject) {
        Node successor = world.find(subject.name());
        if (!admission && successor != null && !successor.group().self().equals(subject)) {
            return node.host() + " removes the earlier incarnation of " + subject.name();
        }
        return node.host() + (admission ? " admits " : " evicts ") + subject.name();
    }
}
