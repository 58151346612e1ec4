package dev.hasse.sim.internal.random;

import dev.hasse.Group;
import dev.hasse.HasseException;
import dev.hasse.Recorder;
import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.internal.disk.MemoryDisk;
import dev.hasse.sim.internal.schedule.Dice;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.sim.internal.world.World;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The members of a random run: who is up, and how to start the others. */
final class Cast {
    private final World world;
    private final Plan plan;
    private final Dice dice;
    private final @Nullable Recorder recorder;
    private final Map<String, Player> players = new LinkedHashMap<>();
    private final Set<String> durable = new HashSet<>();
    private final boolean stateless;

    private boolean strikeRecoveries = true;
    private boolean struck;

    record Player(Node node, Talker talker, boolean durable) {
        Group group() {
            return node.group();
        }

        String host() {
            return node.host();
        }
    }

    Cast(World world, Plan plan, Dice dice, @Nullable Recorder recorder) {
        this.world = world;
        this.plan = plan;
        this.dice = dice;
        this.recorder = recorder;
        plan.hosts().stream().filter(host -> dice.chance(plan.durableShare())).forEach(durable::add);
        stateless = dice.chance(0.1);
    }

    List<Player> up() {
        List<Player> up = new ArrayList<>();
        for (Player player : players.values()) {
            if (player.node().running()) {
                up.add(player);
            }
        }
        return up;
    }

    /** Returns the hosts on which a member can be started. */
    List<String> down() {
        return plan.hosts().stream().filter(this::isDown).toList();
    }

    boolean isDown(String host) {
        Player player = players.get(host);
        return player == null || (!player.node().running() && player.node().freedAddress());
    }

    boolean isDurable(String host) {
        return durable.contains(host);
    }

    MemoryDisk disk(String host) {
        return world.disks.of(host, Path.of(host));
    }

    void crashAtDiskOperation(String host, long operation) {
        disk(host).crashAtOperation(operation, () -> {
            struck = true;
            world.faults.crash(host);
        });
    }

    void healDisks() {
        strikeRecoveries = false;
        for (String host : plan.hosts()) {
            if (isDurable(host)) {
                disk(host).makeRoom();
                disk(host).crashAtOperation(Integer.MAX_VALUE, () -> {});
            }
        }
    }

    void start(String host) {
        Talker talker = new Talker(plan, dice.fork(), () -> world.node(host).group());
        CausalGroup.Builder builder = plan.apply(world.member(host));
        if (!stateless) {
            builder.stateTransfer(talker);
        }
        if (dice.chance(0.1)) {
            builder.deliveryExecutor(Runnable::run);
        }
        if (isDurable(host)) {
            builder.dataDirectory(Path.of(host));
        }
        if (recorder != null) {
            builder.recorder(recorder);
        }
        struck = false;
        if (isDurable(host)) {
            disk(host).makeRoom();
        }
        if (isDurable(host) && strikeRecoveries && dice.chance(0.2)) {
            crashAtDiskOperation(host, dice.between(1, 8));
        }
        Group group;
        try {
            group = builder.build();
        } catch (HasseException e) {
            if (struck) {
                return;
            }
            throw e;
        }
        Node node = world.node(host);
        players.put(host, new Player(node, talker, isDurable(host)));
        if (node.running()) {
            var unused = group.joinAsync(talker);
        }
    }
}
