package dev.hasse.sim.story;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.internal.network.LinkFaults;
import dev.hasse.sim.internal.network.Network;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.sim.internal.world.World;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;

/**
 * The base class of scripted scenarios, called stories. The checker watches each, and an error that is logged but not
 * expected fails it. {@code -Dhasse.timeline} prints what happens, and {@code -Dhasse.seed=N} tries another seed.
 */
abstract class Story {
    static final Duration MOMENT = Duration.ofMillis(5);
    static final Duration SUSPECT_AFTER = Duration.ofSeconds(5);
    static final Duration EVICT_AFTER = Duration.ofSeconds(30);

    World world = newWorld(World.Options.of(Network.Shape.MESH));
    Consumer<CausalGroup.Builder> settings = builder -> {};
    boolean errorsExpected;

    @AfterEach
    void checkAndClose() {
        world.check();
        if (!errorsExpected) {
            assertThat(world.nodes()).flatMap(Node::log).noneMatch(line -> line.startsWith("ERROR"));
        }
        world.close();
    }

    static World newWorld(World.Options options) {
        long seed = Long.getLong("hasse.seed", 1);
        World world = new World(seed, options, "this test with -Dhasse.timeline -Dhasse.seed=" + seed);
        if (System.getProperty("hasse.timeline") != null) {
            world.timeline.follow(System.out::println);
        }
        return world;
    }

    Actor build(String host, Consumer<CausalGroup.Builder> own) {
        Actor actor = new Actor(host);
        CausalGroup.Builder builder = world.member(host).evictAfter(EVICT_AFTER).stateTransfer(actor);
        settings.andThen(own).accept(builder);
        actor.group = builder.build();
        actor.node = world.node(host);
        return actor;
    }

    Actor build(String host) {
        return build(host, builder -> {});
    }

    /** Starts a member that asks only this sponsor. */
    Actor startThrough(Actor sponsor, String host) {
        return build(host, builder -> builder.seeds(sponsor.host)).startJoining();
    }

    /** Adds a member, and waits until its admission is stable. */
    Actor join(String host, Consumer<CausalGroup.Builder> own) {
        Actor actor = build(host, own).startJoining();
        await(actor.joined);
        settle();
        return actor;
    }

    Actor join(String host) {
        return join(host, builder -> {});
    }

    void run(Duration time) {
        world.runFor(time.toNanos());
    }

    void runUntil(BooleanSupplier condition) {
        world.await(condition, "a condition");
    }

    <T> T await(CompletableFuture<T> future) {
        world.await(future::isDone, "a future");
        return future.join();
    }

    Duration timed(Runnable action) {
        long startNanos = world.scheduler.nowNanos();
        action.run();
        return Duration.ofNanos(world.scheduler.nowNanos() - startNanos);
    }

    void settle() {
        world.settle();
    }

    void healAndSettle() {
        world.faults.heal();
        settle();
    }

    void cut(Actor from, Actor... to) {
        change(from, to, "cut", link -> link.cut = true);
    }

    /** Drops events and snapshots, and lets reports pass. */
    void cutData(Actor from, Actor... to) {
        change(from, to, "data cut", link -> link.dataCut = true);
    }

    /** Keeps frames on their way until the link is healed. */
    void hold(Actor from, Actor... to) {
        change(from, to, "held", link -> {
            link.held = true;
            link.dataCut = false;
        });
    }

    void delay(Actor from, Actor to, Duration delay) {
        world.faults.link(from.host, to.host, "delay " + delay, link -> {
            link.leastDelayNanos = delay.toNanos();
            link.mostDelayNanos = delay.toNanos();
        });
    }

    void throttle(long bytesPerSecond) {
        world.faults.allLinks(bytesPerSecond + " bytes/s", link -> link.bytesPerSecond = bytesPerSecond);
    }

    /** Gives each host one narrow link, which all of its traffic in one direction shares. */
    void throttle(long bytesPerSecond, LinkFaults.Sharing sharing) {
        throttle(bytesPerSecond);
        world.faults.allLinks("shared " + sharing, link -> link.sharing = sharing);
    }

    void heal(Actor from, Actor... to) {
        Arrays.stream(to).forEach(other -> world.faults.heal(from.host, other.host));
    }

    /** Takes the hosts of each side, separated by spaces; they need not have started yet. */
    void partition(String... sides) {
        world.faults.partition(
                Arrays.stream(sides).map(side -> List.of(side.split(" "))).toList(), link -> link.cut = true);
    }

    void crash(Actor... actors) {
        Arrays.stream(actors).forEach(actor -> world.faults.crash(actor.host));
    }

    void stall(Actor actor) {
        world.faults.stall(actor.host);
    }

    void slow(Actor actor, Duration perTurn) {
        resume(actor);
        world.faults.slow(actor.host, perTurn.toNanos());
    }

    void resume(Actor actor) {
        world.faults.resume(actor.host);
    }

    long total(String counter) {
        return world.nodes().stream()
                .mapToLong(node -> node.status().counters().get(counter))
                .sum();
    }

    private void change(Actor from, Actor[] to, String what, Consumer<LinkFaults> change) {
        Arrays.stream(to).forEach(other -> world.faults.link(from.host, other.host, what, change));
    }
}
