package dev.hasse.sim.internal.world;

import dev.hasse.sim.internal.check.Describe;
import dev.hasse.sim.internal.network.LinkFaults;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Applies faults to links and processes, and records each on the timeline. */
public final class Faults {
    private static final String WHO = "FAULT";
    private static final int LINKS_NAMED = 12;

    private final World world;

    Faults(World world) {
        this.world = world;
    }

    /** Changes every link between two different sides, in both directions. */
    public void partition(List<? extends Collection<String>> sides, Consumer<LinkFaults> change) {
        List<Set<String>> sorted = sides.stream().<Set<String>>map(TreeSet::new).toList();
        List<String> named = sorted.stream()
                .filter(side -> !side.isEmpty())
                .map(side -> String.join(", ", side))
                .toList();
        if (named.size() > 1) {
            note("the network splits: " + String.join(" | ", named));
        }
        for (int from = 0; from < sorted.size(); from++) {
            for (int to = 0; to < sorted.size(); to++) {
                if (from != to) {
                    changeBetween(sorted.get(from), sorted.get(to), change);
                }
            }
        }
    }

    public void link(String from, String to, String what, Consumer<LinkFaults> change) {
        note(from + " -> " + to + ": " + what);
        world.network.change(from, to, change);
    }

    public void allLinks(String what, Consumer<LinkFaults> change) {
        note("all links: " + what);
        world.network.changeAll(change);
    }

    public void heal(String from, String to) {
        note(from + " -> " + to + ": healed");
        world.network.heal(from, to);
    }

    /** Ends every fault but the crashes and the shifted clocks. */
    public void heal() {
        note("all faults are healed");
        world.network.heal();
        world.nodes().forEach(Faults::restore);
    }

    public void pause(String host) {
        world.node(host).threads.pause(true);
        note(host + " is paused");
    }

    public void stall(String host) {
        world.node(host).threads.stall(true);
        note(host + "'s listener is stalled");
    }

    public void slow(String host, long nanosPerTask) {
        world.node(host).threads.slow(nanosPerTask);
        note(host + "'s listener takes " + Describe.duration(nanosPerTask) + " for each message");
    }

    public void resume(String host) {
        restore(world.node(host));
        note(host + " runs freely");
    }

    public void crash(String host) {
        Node node = world.node(host);
        if (!node.crashed()) {
            note(host + " crashes");
            node.crash();
        }
    }

    public void shiftClock(String host, long millis) {
        note(host + "'s wall clock jumps by " + millis + " ms");
        world.shiftClock(host, millis);
    }

    /** Records a fault that the caller applies itself. */
    public void note(String what) {
        world.timeline.info(WHO, () -> what);
        world.listener().onChange(() -> what);
    }

    List<String> inForce() {
        List<String> faults = new ArrayList<>();
        List<String> links = world.network.faultyLinks();
        if (!links.isEmpty()) {
            faults.add(links.size() + " links lose frames: "
                    + String.join(", ", links.subList(0, Math.min(links.size(), LINKS_NAMED)))
                    + (links.size() > LINKS_NAMED ? ", ..." : ""));
        }
        for (Node node : world.running()) {
            if (node.threads.paused() || node.threads.stalled()) {
                faults.add(node.host() + (node.threads.paused() ? " is paused" : "'s listener is stalled"));
            }
        }
        return faults;
    }

    private void changeBetween(Set<String> senders, Set<String> receivers, Consumer<LinkFaults> change) {
        senders.forEach(from -> receivers.forEach(to -> world.network.change(from, to, change)));
    }

    private static void restore(Node node) {
        node.threads.slow(0);
        node.threads.stall(false);
        node.threads.pause(false);
    }
}
