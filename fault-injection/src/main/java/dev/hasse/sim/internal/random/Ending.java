package dev.hasse.sim.internal.random;

import dev.hasse.GroupStatus;
import dev.hasse.sim.internal.check.Promise;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.random.Cast.Player;
import dev.hasse.sim.internal.schedule.Dice;
import dev.hasse.sim.internal.world.World;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** After the faults: an operator does only what the group cannot do by itself, and the group must settle. */
final class Ending {
    private static final int OPERATOR_ROUNDS = 4;

    private final World world;
    private final Plan plan;
    private final Cast cast;
    private final Dice dice;

    Ending(World world, Plan plan, Cast cast, Dice dice) {
        this.world = world;
        this.plan = plan;
        this.cast = cast;
        this.dice = dice;
    }

    void settle() {
        cast.down().stream().filter(host -> dice.chance(0.5)).forEach(cast::start);
        for (int round = 0; round < OPERATOR_ROUNDS; round++) {
            keepSeedsUp();
            if (world.trySettle(plan.evictNanos() + 3 * plan.suspectNanos())) {
                return;
            }
            evictWhereNoMajorityCan();
        }
        world.settle();
    }

    /** P5: in a partition of a settled group, each side goes on sending and delivering. */
    void probePartition() {
        List<Player> left = new ArrayList<>();
        List<Player> right = new ArrayList<>();
        cast.up().forEach(player -> (dice.chance(0.5) ? left : right).add(player));
        world.faults.partition(List.of(hosts(left), hosts(right)), link -> link.cut = true);
        // The first messages may fill the window, which must open again once the other side is suspected.
        cast.up().forEach(player -> player.group().tryMulticast(new byte[60]));
        world.runFor(2 * plan.suspectNanos());
        probe(left);
        probe(right);
    }

    /** P5: where nothing is wrong, nobody is put out. */
    void probeCalm() {
        long removals = world.checker.removals();
        world.runFor(Math.min(plan.evictNanos(), 3 * plan.suspectNanos()) + plan.suspectNanos());
        if (world.checker.removals() != removals) {
            world.fail(new Violation(Promise.AVAILABILITY, "a member was removed from a group with no fault"));
        }
    }

    private void probe(List<Player> side) {
        for (Player sender : side) {
            Optional<Event> sent = sender.group().tryMulticast(new byte[1]);
            if (sent.isEmpty()) {
                // An eviction on its way to this side's own members fills a tiny window for one round trip.
                world.runUntil(sender.group().whenWritable()::isDone, plan.suspectNanos() / 2);
                sent = sender.group().tryMulticast(new byte[1]);
            }
            if (sent.isEmpty()) {
                unavailable(sender, "could not send in a partition, though its retention had room");
                return;
            }
            EventId id = sent.get().id();
            for (Player receiver : side) {
                if (!world.runUntil(() -> receiver.node().witness().holds(id), plan.suspectNanos())) {
                    unavailable(receiver, "did not deliver " + id + " from its own side of a partition");
                }
            }
        }
    }

    private void unavailable(Player player, String what) {
        world.fail(new Violation(
                Promise.AVAILABILITY,
                player.host() + " " + what,
                List.of(player.node().report())));
    }

    /** Groups that share no running seed cannot find each other. */
    private void keepSeedsUp() {
        if (plan.seeds().size() < plan.hosts().size()) {
            cast.down().stream().filter(plan.seeds()::contains).forEach(cast::start);
        }
    }

    private void evictWhereNoMajorityCan() {
        // One that is back in the group, and waits only to be told of its reset, can evict like any other.
        List<Player> members = cast.up().stream()
                .filter(player -> player.node().status().state() == GroupStatus.State.MEMBER
                        || (player.node().status().state() == GroupStatus.State.RESETTING
                                && !player.node().status().members().isEmpty()))
                .toList();
        Set<MemberId> alive =
                members.stream().map(player -> player.group().self()).collect(Collectors.toSet());
        for (Player player : members) {
            List<MemberId> view = player.group().view().members();
            List<MemberId> dead =
                    view.stream().filter(id -> !alive.contains(id)).toList();
            // A member that has started again votes in the place of its earlier self.
            Set<String> present =
                    view.stream().filter(alive::contains).map(MemberId::name).collect(Collectors.toSet());
            long voters = view.stream()
                    .filter(id -> present.contains(id.name())
                            && player.node().witness().knowsAsVoter(id))
                    .map(MemberId::name)
                    .distinct()
                    .count();
            if (voters
                    <= dead.stream().filter(id -> !present.contains(id.name())).count()) {
                dead.forEach(id -> Workload.evict(player.group(), id));
            }
        }
    }

    private static List<String> hosts(List<Player> players) {
        return players.stream().map(Player::host).toList();
    }
}
