package dev.hasse.sim.internal.random;

import dev.hasse.causal.internal.support.Formats;
import dev.hasse.sim.Fault;
import dev.hasse.sim.internal.check.Describe;
import dev.hasse.sim.internal.network.LinkFaults;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.sim.internal.world.Faults;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.sim.internal.world.World;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * The faults of a random run, which it applies through {@link Faults}. Some are targeted, since chance alone seldom
 * interrupts a join or a multicast.
 */
final class FaultInjector {
    static final String CRASH = "crash";
    static final String CRASH_ALL = "crash all";
    static final String TEAR_A_WRITE = "tear a write";
    static final String FILL_DISK = "fill a disk";
    static final String LOSE_DISK = "lose a disk";
    static final String DISRUPT_JOIN = "disrupt a join";
    static final String ISOLATE = "isolate";
    static final String PARTITION = "partition";
    static final String MOVE_PARTITION = "move the partition";

    private static final long HOUR_MILLIS = 3_600_000;
    private static final long MULTICAST_NANOS = 3_000_000;

    private final World world;
    private final Faults faults;
    private final Plan plan;
    private final Profile profile;
    private final Cluster cluster;
    private int partition;
    private boolean stopped;

    FaultInjector(Cluster cluster, Profile profile) {
        this.world = cluster.world;
        this.faults = world.faults;
        this.plan = cluster.plan;
        this.profile = profile;
        this.cluster = cluster;
    }

    void addTo(Moves moves) {
        moves.add("heal", 2, choices -> heal());
        moves.add("lose frames", moves.sometimes(2, Fault.LOSS), this::randomizeAllLinks);
        moves.add("slow a link", moves.sometimes(1.5, Fault.DELAYS), atLink(this::slowLink));
        moves.add("break a link", moves.sometimes(3, Fault.PARTITIONS), atLink(this::breakLink));
        partition = moves.add(PARTITION, moves.sometimes(2, Fault.PARTITIONS), this::partition);
        moves.add(ISOLATE, moves.sometimes(1, Fault.PARTITIONS), this::isolateOne);
        int movePartition = moves.add(MOVE_PARTITION, 0, choices -> {
            heal();
            partition(choices);
        });
        moves.sequence(
                moves.sometimes(plan.unattended() ? 1.5 : 0.3, Fault.PARTITIONS, Fault.EVICTIONS),
                draft -> shiftPartitions(draft, movePartition));
        moves.add(DISRUPT_JOIN, moves.sometimes(2, Fault.PARTITIONS, Fault.JOINS), this::disruptJoin);

        moves.add("pause", moves.sometimes(1.5, Fault.PAUSES), temporarily((host, random) -> faults.pause(host)));
        moves.add("stall", moves.sometimes(1, Fault.PAUSES), temporarily((host, random) -> faults.stall(host)));
        moves.add("slow a listener", moves.sometimes(1, Fault.PAUSES), temporarily(this::slowListener));
        moves.add("shift a clock", moves.sometimes(0.5, Fault.CLOCK_SHIFTS), this::shiftClock);

        int crash = moves.add(CRASH, moves.sometimes(1.5, Fault.CRASHES), cluster.atMember(this::crash));
        int cutBriefly = moves.add("cut links briefly", 0, cluster.atMember(this::cutBriefly));
        moves.sequence(
                moves.sometimes(1, Fault.CRASHES),
                draft -> draft.add(cutBriefly)
                        .addAction()
                        .waitFor(draft.random().logUniform(10_000, MULTICAST_NANOS))
                        .add(crash));
        addDiskFaultsTo(moves);
    }

    /** Lets some runs begin in a partition, so that several groups are founded. */
    void drawFirstFault(Draft draft) {
        if (draft.random().chance(0.1) && profile.allows(Fault.PARTITIONS)) {
            draft.add(partition);
        }
    }

    /** Ends all faults, and cancels those that are scheduled. */
    void end() {
        stopped = true;
        cluster.healDisks();
        cluster.workload.endFaults();
        heal();
    }

    void heal() {
        faults.heal();
        setUsualDelays();
    }

    void setUsualDelays() {
        world.network.changeAll(link -> {
            link.leastDelayNanos = plan.delayNanos() / 3;
            link.mostDelayNanos = plan.delayNanos();
        });
    }

    private void addDiskFaultsTo(Moves moves) {
        double durable = plan.durable().isEmpty() ? 0 : 1;
        moves.add(
                CRASH_ALL,
                moves.sometimes(0.7 * durable, Fault.CRASHES),
                choices -> cluster.up().forEach(node -> crash(node, choices)));
        moves.add(
                TEAR_A_WRITE,
                moves.sometimes(2.5 * durable, Fault.CRASHES, Fault.TORN_WRITES),
                atDurableMember((node, choices) -> cluster.crashAtDiskOperation(
                        node.host(), choices.random().logUniform(1, 40))));
        moves.add(
                FILL_DISK,
                moves.sometimes(0.5 * durable, Fault.CRASHES, Fault.FULL_DISKS),
                atDurableMember(this::fillDisk));
        moves.add(
                LOSE_DISK,
                moves.sometimes(plan.unattended() ? 0 : 0.7 * durable, Fault.CRASHES, Fault.LOST_DISKS),
                atDurableMember((node, choices) -> {
                    crash(node, choices);
                    cluster.loseDisk(node.host());
                }));
    }

    private void partition(Choices choices) {
        List<List<String>> sides = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        int count = choices.random().chance(0.8) ? 2 : 3;
        plan.hosts().forEach(host -> sides.get(choices.about(host).below(count)).add(host));
        faults.partition(sides.subList(0, count), randomDisconnect(choices.random()));
    }

    /** Moves a partition again and again, about when its evictions fall due. */
    private void shiftPartitions(Draft draft, int movePartition) {
        SeededRandom random = draft.random();
        long times = random.between(2, 4);
        for (int i = 0; i < times; i++) {
            draft.add(movePartition);
            plan.hosts().forEach(host -> draft.at(host).addAction());
            boolean nearEviction = i == 0 || random.chance(0.4);
            draft.waitFor(
                    nearEviction
                            ? plan.evictNanos() + random.between(-plan.suspectNanos() / 2, plan.suspectNanos())
                            : random.between(0, plan.suspectNanos()));
        }
    }

    private void isolateOne(Choices choices) {
        choices.placeAmong(plan.hosts()).ifPresent(host -> isolate(choices.random(), host));
    }

    private void isolate(SeededRandom random, String... hosts) {
        List<String> rest = new ArrayList<>(plan.hosts());
        rest.removeAll(List.of(hosts));
        faults.partition(List.of(List.of(hosts), rest), randomDisconnect(random));
    }

    private static Consumer<LinkFaults> randomDisconnect(SeededRandom random) {
        return random.chance(0.6) ? link -> link.cut = true : link -> link.held = true;
    }

    private void randomizeAllLinks(Choices choices) {
        SeededRandom random = choices.random();
        // Heavy loss and very late frames act as a partition does.
        boolean heavy = profile.allows(Fault.PARTITIONS);
        double loss = random.pick(heavy ? List.of(0.0, 0.02, 0.1, 0.4) : List.of(0.0, 0.02, 0.1));
        double repeats = random.pick(List.of(0.0, 0.05, 0.3));
        double reordering = random.pick(List.of(0.0, 0.1, 0.5));
        long lateNanos = random.logUniform(plan.delayNanos(), plan.suspectNanos() * (heavy ? 20 : 1) / 10);
        faults.allLinks(
                percent(loss) + " of frames are lost, " + percent(repeats) + " repeated, and " + percent(reordering)
                        + " up to " + Describe.duration(lateNanos) + " late",
                link -> {
                    link.loss = loss;
                    link.repeats = repeats;
                    link.reordering = reordering;
                    link.reorderNanos = lateNanos;
                });
    }

    private static String percent(double share) {
        return Math.round(100 * share) + "%";
    }

    private void slowLink(String from, String to, SeededRandom random) {
        long delayNanos = random.logUniform(plan.delayNanos(), plan.suspectNanos());
        long bytesPerSecond = random.logUniform(20_000, 2_000_000);
        if (random.chance(0.5)) {
            faults.link(
                    from,
                    to,
                    "frames take up to " + Describe.duration(delayNanos),
                    link -> link.mostDelayNanos = delayNanos);
        } else {
            faults.link(
                    from,
                    to,
                    "only " + Formats.size(bytesPerSecond) + "/s",
                    link -> link.bytesPerSecond = bytesPerSecond);
        }
    }

    private void breakLink(String from, String to, SeededRandom random) {
        switch (random.below(4)) {
            case 0 -> faults.link(from, to, "frames are held back", link -> link.held = true);
            case 1 -> faults.link(from, to, "messages are dropped, heartbeats pass", link -> link.dataCut = true);
            default -> faults.link(from, to, "cut", link -> link.cut = true);
        }
    }

    private void slowListener(String host, SeededRandom random) {
        faults.slow(host, random.logUniform(plan.suspectNanos() / 1000, plan.suspectNanos() / 3));
    }

    private void shiftClock(Choices choices) {
        choices.placeAmong(plan.hosts())
                .ifPresent(host -> faults.shiftClock(host, choices.random().between(-HOUR_MILLIS, HOUR_MILLIS)));
    }

    private void crash(Node node, Choices choices) {
        String host = node.host();
        SeededRandom random = choices.about(host).fork();
        faults.crash(host);
        if (random.chance(node.dataDirectory() != null ? 0.8 : 0.4)) {
            later(random.logUniform(1000, 2 * plan.suspectNanos()), () -> {
                if (cluster.isDown(host)) {
                    cluster.start(host, random);
                }
            });
        }
    }

    private void fillDisk(Node node, Choices choices) {
        faults.note(node.host() + "'s disk is nearly full");
        node.allowFailure();
        cluster.disk(node.host()).fillUp(choices.random().between(0, 2000));
    }

    /** Makes the next multicast reach only some, for a sender that is about to crash. */
    private void cutBriefly(Node sender, Choices choices) {
        List<String> missed = plan.hosts().stream()
                .filter(host ->
                        !host.equals(sender.host()) && choices.about(host).chance(0.6))
                .toList();
        if (!missed.isEmpty()) {
            faults.note("for " + Describe.duration(MULTICAST_NANOS) + ", nothing from " + sender.host() + " reaches "
                    + String.join(" or ", missed));
        }
        for (String host : missed) {
            world.network.change(sender.host(), host, link -> link.cut = true);
            later(MULTICAST_NANOS, () -> world.network.change(sender.host(), host, link -> link.cut = false));
        }
    }

    /** Starts a member that can reach only one sponsor, and may crash that sponsor during the join. */
    private void disruptJoin(Choices choices) {
        String newcomer = choices.placeAmong(cluster.down()).orElse(null);
        String sponsor = choices.another(Cluster.hosts(cluster.up())).orElse(null);
        if (newcomer == null || sponsor == null) {
            return;
        }
        SeededRandom random = choices.random();
        isolate(random, newcomer, sponsor);
        cluster.start(newcomer, random);
        if (random.chance(0.5) && profile.allows(Fault.CRASHES)) {
            later(random.logUniform(plan.delayNanos(), 12 * plan.delayNanos()), () -> {
                crash(world.node(sponsor), choices);
                heal();
            });
        }
    }

    private Consumer<Choices> atLink(LinkMove move) {
        return choices -> choices.placeAmong(plan.hosts())
                .flatMap(from -> choices.another(plan.hosts()))
                .ifPresent(to -> move.play(choices.host(), to, choices.random()));
    }

    private Consumer<Choices> atDurableMember(BiConsumer<Node, Choices> move) {
        return cluster.atMember((node, choices) -> {
            if (node.dataDirectory() != null) {
                move.accept(node, choices);
            }
        });
    }

    private Consumer<Choices> temporarily(BiConsumer<String, SeededRandom> fault) {
        return cluster.atMember((node, choices) -> {
            fault.accept(node.host(), choices.random());
            later(
                    choices.random().logUniform(plan.suspectNanos() / 50, 2 * plan.evictNanos()),
                    () -> faults.resume(node.host()));
        });
    }

    private void later(long delayNanos, Runnable fault) {
        world.scheduler.after(delayNanos, () -> {
            if (!stopped) {
                world.runGuarded(fault);
            }
        });
    }

    private interface LinkMove {
        void play(String from, String to, SeededRandom random);
    }
}
