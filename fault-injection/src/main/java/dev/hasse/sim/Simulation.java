package dev.hasse.sim;

import static java.util.Objects.requireNonNull;

import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.internal.network.LinkFaults;
import dev.hasse.sim.internal.network.Network;
import dev.hasse.sim.internal.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs real groups on simulated time and a simulated network, and checks Hasse's guarantees at every step. One seed
 * gives one run, provided that the application's code uses no threads, clocks or randomness of its own.
 *
 * <p>Everything runs in the calling thread, and nothing here is thread-safe. Time passes only inside {@link #runFor},
 * {@link #runUntil}, {@link #await}, {@link #settle} and a group's own blocking calls. The first broken guarantee, or
 * the first {@link AssertionError} in a callback, ends the run: those methods and {@link #check} then throw an {@code
 * AssertionError} that gives the seed and the chain of events. A bad argument throws {@link IllegalArgumentException}.
 *
 * <p>Faults name members as {@link #member} did. A fault of a link applies to frames sent from then on, and lasts
 * through restarts until it is healed.
 */
public final class Simulation implements AutoCloseable {
    private static final Duration LONGEST = Duration.ofDays(3650);

    private final World world;
    private final Set<String> names = new HashSet<>();

    private Simulation(long seed, Network.Shape shape, String factory) {
        world = new World(seed, World.Options.of(shape), "the same test with Simulation." + factory + "(" + seed + ")");
    }

    /** Makes a handle on the run of an {@link Exploration}. */
    Simulation(World world) {
        this.world = world;
    }

    /** Creates a simulation of a full mesh, like that of the TCP transport. */
    public static Simulation create(long seed) {
        return new Simulation(seed, Network.Shape.MESH, "create");
    }

    /** Creates a simulation of a broker, like NATS: there are no seeds, and a multicast is one write. */
    public static Simulation createWithBroker(long seed) {
        return new Simulation(seed, Network.Shape.BROKER, "createWithBroker");
    }

    /**
     * Returns a builder whose name, transport and seeds are set. The name is also the member's address, so it can be
     * built again, as a restart, once it has closed or crashed. A data directory is simulated: it touches no file, and
     * outlasts a crash.
     */
    public CausalGroup.Builder member(String name) {
        CausalGroup.Builder builder = world.member(name);
        names.add(name);
        return builder;
    }

    /** Returns the simulated time since the start. */
    public Duration elapsed() {
        return Duration.ofNanos(world.scheduler.nowNanos());
    }

    /** Lets simulated time pass. */
    public void runFor(Duration time) {
        world.runFor(nanos("time", time));
    }

    /**
     * Runs until a condition holds, which is tested after every step.
     *
     * @throws AssertionError with every member's status, if it does not hold within an hour of simulated time (longer
     *     if the members' timeouts call for it)
     */
    public void runUntil(BooleanSupplier condition) {
        world.await(requireNonNull(condition, "condition"), "a condition");
    }

    /**
     * Runs until a future is done, within the limit of {@link #runUntil}, and returns its result. If it failed with an
     * unchecked exception, that is thrown as it is; any other comes inside a {@link CompletionException}.
     */
    public <T extends @Nullable Object> T await(CompletableFuture<T> future) {
        world.await(future::isDone, "a future");
        try {
            return future.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Runs a task after a delay, outside any member. What it throws ends the run. */
    public void schedule(Duration delay, Runnable task) {
        requireNonNull(task, "task");
        world.scheduler.after(nanos("delay", delay), () -> world.runGuarded(task));
    }

    /** Cuts every link between two different sides, both ways. A member on no side keeps all its links. */
    @SafeVarargs
    public final void partition(Set<String>... sides) {
        List<Set<String>> checked = new ArrayList<>();
        Set<String> placed = new HashSet<>();
        for (Set<String> side : sides) {
            for (String name : side) {
                if (!placed.add(known(name))) {
                    throw new IllegalArgumentException(name + " is on two sides of the partition");
                }
            }
            checked.add(side);
        }
        if (checked.size() < 2) {
            throw new IllegalArgumentException("a partition needs at least two sides, but had " + checked.size());
        }
        world.faults.partition(checked, link -> link.cut = true);
    }

    /** Drops every frame from one member to another. The other direction still works. */
    public void cut(String from, String to) {
        world.faults.link(known(from), known(to), "cut", link -> link.cut = true);
    }

    /** Makes every frame from one member to another take this long. Links start at 0.2 to 0.6 ms. */
    public void delay(String from, String to, Duration delay) {
        long nanos = nanos("delay", delay);
        world.faults.link(known(from), known(to), "delay " + delay, link -> {
            link.leastDelayNanos = nanos;
            link.mostDelayNanos = nanos;
        });
    }

    /** Makes every frame take a random time within these bounds. Frames keep their order. */
    public void delay(Duration least, Duration most) {
        long leastNanos = nanos("least", least);
        long mostNanos = nanos("most", most);
        if (leastNanos > mostNanos) {
            throw new IllegalArgumentException("least (" + least + ") must not exceed most (" + most + ")");
        }
        world.faults.allLinks("delay " + least + " to " + most, link -> {
            link.leastDelayNanos = leastNanos;
            link.mostDelayNanos = mostNanos;
        });
    }

    /**
     * Narrows the link from one member to another. Frames wait their turn in one bounded queue, heartbeats and messages
     * alike. Links start at 125 MB/s, which is the most.
     */
    public void bandwidth(String from, String to, long bytesPerSecond) {
        if (bytesPerSecond < 1 || bytesPerSecond > LinkFaults.DEFAULT_BYTES_PER_SECOND) {
            throw new IllegalArgumentException("bytesPerSecond must be from 1 to " + LinkFaults.DEFAULT_BYTES_PER_SECOND
                    + ", but was " + bytesPerSecond);
        }
        world.faults.link(
                known(from), known(to), bytesPerSecond + " bytes/s", link -> link.bytesPerSecond = bytesPerSecond);
    }

    /** Drops each frame from one member to another with this probability. */
    public void loss(String from, String to, double probability) {
        checkProbability(probability);
        world.faults.link(known(from), known(to), "loss " + probability, link -> link.loss = probability);
    }

    /** Drops each frame with this probability. */
    public void loss(double probability) {
        checkProbability(probability);
        world.faults.allLinks("loss " + probability, link -> link.loss = probability);
    }

    /** Makes each frame arrive twice with this probability. */
    public void repeats(double probability) {
        checkProbability(probability);
        world.faults.allLinks("repeats " + probability, link -> link.repeats = probability);
    }

    /** Makes each frame, with this probability, up to {@code lateness} late, while later frames pass it. */
    public void reordering(double probability, Duration lateness) {
        checkProbability(probability);
        long nanos = nanos("lateness", lateness);
        world.faults.allLinks("reordering " + probability + " by " + lateness, link -> {
            link.reordering = probability;
            link.reorderNanos = nanos;
        });
    }

    /** Stops all of a member's threads, as a long garbage collection would. Frames wait for it. */
    public void pause(String name) {
        world.faults.pause(name);
    }

    /** Stops a member's delivery thread between two callbacks, while its heartbeats go on. */
    public void stall(String name) {
        world.faults.stall(name);
    }

    /** Makes each turn of a member's delivery thread, which hands over at most one message, take this long. */
    public void slow(String name, Duration perTurn) {
        world.faults.slow(name, nanos("perTurn", perTurn));
    }

    /** Ends a member's pause, stall or slowness. */
    public void resume(String name) {
        world.faults.resume(name);
    }

    /**
     * Kills a member at once. Frames that have left still arrive, and its disk loses or tears what was not synced. Its
     * open futures never complete, and its {@code Group} refuses new work with {@link dev.hasse.NotMemberException}.
     */
    public void crash(String name) {
        world.faults.crash(name);
    }

    /** Moves a member's wall clock forward or back, also for its later restarts. */
    public void shiftClock(String name, Duration shift) {
        nanos("the size of shift", shift.abs());
        world.faults.shiftClock(known(name), shift.toMillis());
    }

    /** Ends the faults of one direction of one link. */
    public void heal(String from, String to) {
        world.faults.heal(known(from), known(to));
    }

    /** Ends every fault of the network, and every pause, stall and slowness. Crashed members stay dead. */
    public void heal() {
        world.faults.heal();
    }

    /**
     * Runs until the members that are still running form one group, have delivered the same messages, hold nothing
     * back and have empty logs. That includes waiting for crashed members to be evicted. It ends no fault.
     *
     * @throws AssertionError saying what is stuck, if that takes several times {@code evictAfter}: for instance
     *     because a fault is still in force, or because too few members are left to evict the dead
     */
    public void settle() {
        world.settle();
    }

    /**
     * Throws if a guarantee has been broken so far. It lets no time pass: what is promised for the time after the
     * faults is checked by {@link #settle}.
     *
     * @throws AssertionError with the seed, the guarantee and the chain of events that shows it
     */
    public void check() {
        world.check();
    }

    /** Passes a line to {@code out} for every later send, callback, fault and log line. The wording may change. */
    public void timeline(Consumer<String> out) {
        world.timeline.follow(requireNonNull(out, "out"));
    }

    /**
     * Ends the run, and every member with it.
     *
     * @throws AssertionError if a guarantee was broken and no other method has said so
     */
    @Override
    public void close() {
        world.close();
    }

    private String known(String name) {
        if (!names.contains(name) && world.find(name) == null) {
            throw new IllegalArgumentException("there is no member named " + name + "; call member(name) first");
        }
        return name;
    }

    private static void checkProbability(double probability) {
        if (!(probability >= 0 && probability <= 1)) {
            throw new IllegalArgumentException("probability must be from 0 to 1, but was " + probability);
        }
    }

    private static long nanos(String name, Duration time) {
        if (requireNonNull(time, name).isNegative() || time.compareTo(LONGEST) > 0) {
            throw new IllegalArgumentException(
                    name + " must be from 0 to " + LONGEST.toDays() + " days, but was " + time);
        }
        return time.toNanos();
    }
}
