package dev.hasse.sim.internal.random;

import dev.hasse.sim.internal.network.Weather;
import dev.hasse.sim.internal.random.Cast.Player;
import dev.hasse.sim.internal.schedule.Dice;
import dev.hasse.sim.internal.world.Faults;
import dev.hasse.sim.internal.world.World;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The faults of a random run. Some are aimed, since chance alone seldom hits a join or a send half-way. */
final class Mischief {
    private static final long HOUR_MILLIS = 3_600_000;

    private final World world;
    private final Faults faults;
    private final Plan plan;
    private final Cast cast;
    private final Workload workload;
    private final Dice dice;
    private boolean over;

    Mischief(World world, Plan plan, Cast cast, Workload workload, Dice dice) {
        this.world = world;
        this.faults = world.faults;
        this.plan = plan;
        this.cast = cast;
        this.workload = workload;
        this.dice = dice;
    }

    void addTo(Menu menu, Mix mix) {
        menu.sometimes(2, () -> noise(mix));
        menu.always(2, this::heal);
        if (mix == Mix.CALM) {
            return;
        }
        menu.sometimes(2, this::partition);
        menu.sometimes(1, () -> isolate(dice.pick(plan.hosts())));
        menu.sometimes(4, this::spoilLink);
        menu.sometimes(1.5, workload.anyone(player -> forAWhile(player, faults::pause)));
        menu.sometimes(1, workload.anyone(player -> forAWhile(player, faults::stall)));
        menu.sometimes(1, workload.anyone(player -> forAWhile(player, this::slow)));
        menu.sometimes(1.5, workload.anyone(this::crash));
        menu.sometimes(1, workload.anyone(this::crashMidMulticast));
        menu.sometimes(2, this::disturbJoin);
        menu.sometimes(0.5, () -> faults.shiftClock(dice.pick(plan.hosts()), dice.between(-HOUR_MILLIS, HOUR_MILLIS)));
        if (plan.durableShare() > 0) {
            menu.sometimes(0.7, () -> cast.up().forEach(this::crash));
            menu.sometimes(3, workload.anyone(this::spoilDisk));
        }
    }

    /** Ends all faults, and calls off those that were still to come. */
    void end() {
        over = true;
        cast.healDisks();
        cast.up().forEach(player -> player.talker().doom(false));
        heal();
    }

    void heal() {
        faults.heal();
        world.network.changeAll(link -> {
            link.leastDelayNanos = plan.delayNanos() / 3;
            link.mostDelayNanos = plan.delayNanos();
        });
    }

    void partition() {
        List<List<String>> sides = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        int count = dice.chance(0.8) ? 2 : 3;
        plan.hosts().forEach(host -> sides.get(dice.below(count)).add(host));
        faults.partition(sides.subList(0, count), severance());
    }

    private void isolate(String... hosts) {
        List<String> rest = new ArrayList<>(plan.hosts());
        rest.removeAll(List.of(hosts));
        faults.partition(List.of(List.of(hosts), rest), severance());
    }

    private Consumer<Weather> severance() {
        return dice.chance(0.6) ? link -> link.cut = true : link -> link.held = true;
    }

    private void noise(Mix mix) {
        double loss = dice.pick(mix == Mix.CALM ? List.of(0.0, 0.02, 0.1) : List.of(0.0, 0.02, 0.1, 0.4));
        double repeats = dice.pick(List.of(0.0, 0.05, 0.3));
        double reordering = dice.pick(List.of(0.0, 0.1, 0.5));
        long lateNanos = dice.spread(plan.delayNanos(), plan.suspectNanos() * (mix == Mix.CALM ? 1 : 20) / 10);
        faults.allLinks(
                "loss " + loss + ", repeats " + repeats + ", reordering " + reordering + " by " + lateNanos / 1000
                        + " us",
                link -> {
                    link.loss = loss;
                    link.repeats = repeats;
                    link.reordering = reordering;
                    link.reorderNanos = lateNanos;
                });
    }

    private void spoilLink() {
        String from = dice.pick(plan.hosts());
        String to = dice.pick(plan.hosts());
        if (from.equals(to)) {
            return;
        }
        long delayNanos = dice.spread(plan.delayNanos(), plan.suspectNanos());
        long bytesPerSecond = dice.spread(20_000, 2_000_000);
        switch (dice.below(6)) {
            case 0 -> faults.link(from, to, "held", link -> link.held = true);
            case 1 -> faults.link(from, to, "data cut", link -> link.dataCut = true);
            case 2 ->
                faults.link(from, to, "delay " + delayNanos / 1000 + " us", link -> link.mostDelayNanos = delayNanos);
            case 3 -> faults.link(from, to, bytesPerSecond + " bytes/s", link -> link.bytesPerSecond = bytesPerSecond);
            default -> faults.link(from, to, "cut", link -> link.cut = true);
        }
    }

    private void slow(String host) {
        faults.slow(host, dice.spread(plan.suspectNanos() / 1000, plan.suspectNanos() / 3));
    }

    private void forAWhile(Player player, Consumer<String> fault) {
        fault.accept(player.host());
        later(dice.spread(plan.suspectNanos() / 50, 2 * plan.evictNanos()), () -> faults.resume(player.host()));
    }

    private void crash(Player player) {
        faults.crash(player.host());
        if (dice.chance(player.durable() ? 0.8 : 0.4)) {
            later(dice.spread(1000, 2 * plan.suspectNanos()), () -> {
                if (cast.isDown(player.host())) {
                    cast.start(player.host());
                }
            });
        }
    }

    private void spoilDisk(Player player) {
        if (!player.durable()) {
            return;
        }
        if (dice.chance(0.85)) {
            cast.crashAtDiskOperation(player.host(), dice.spread(1, 40));
        } else {
            world.timeline.landmark("FAULT", () -> player.host() + "'s disk is nearly full");
            player.node().excuseFailure();
            cast.disk(player.host()).fillUp(dice.between(0, 2000));
        }
    }

    private void crashMidMulticast(Player player) {
        List<String> missed = plan.hosts().stream()
                .filter(host -> !host.equals(player.host()) && dice.chance(0.6))
                .toList();
        missed.forEach(host -> faults.link(player.host(), host, "cut", link -> link.cut = true));
        workload.send(player);
        later(dice.spread(10_000, 3_000_000), () -> {
            crash(player);
            missed.forEach(host -> faults.link(player.host(), host, "uncut", link -> link.cut = false));
        });
    }

    /** Starts a member while its likely sponsor dies, or is cut off together with it. */
    private void disturbJoin() {
        if (cast.down().isEmpty() || cast.up().isEmpty()) {
            return;
        }
        String newcomer = dice.pick(cast.down());
        Player sponsor = dice.pick(cast.up());
        isolate(newcomer, sponsor.host());
        cast.start(newcomer);
        if (dice.chance(0.5)) {
            later(dice.spread(plan.delayNanos(), 12 * plan.delayNanos()), () -> {
                crash(sponsor);
                heal();
            });
        }
    }

    private void later(long delayNanos, Runnable fault) {
        world.scheduler.after(delayNanos, () -> {
            if (!over) {
                world.runGuarded(fault);
            }
        });
    }
}
