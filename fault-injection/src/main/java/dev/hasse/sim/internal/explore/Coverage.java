package dev.hasse.sim.internal.explore;

import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.sim.Exploration;
import dev.hasse.sim.internal.random.Cluster;
import dev.hasse.sim.internal.shrink.Text;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.sim.internal.world.RunListener;
import dev.hasse.time.Event;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Counts what the runs of an exploration reach, one run after another. */
final class Coverage implements RunListener, Exploration.Report {
    private enum Situation {
        CONCURRENT_WRITES,
        JOINS_AFTER_WRITES,
        RESTARTS,
        REPLAYED_MESSAGES,
        EVICTIONS,
        RESETS,
        MESSAGES_HANDED_BACK,
        SPLIT_BRAINS,
        FULL_WINDOWS,
        TORN_WRITES,
        LOST_DISKS,
        SEVERAL_MEMBERS_AT_THE_END,
        CONFIRMATIONS_THAT_HOLD;

        String words() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    private static final class Counts {
        long performed;
        long skipped;
        long unanswered;
    }

    private final Map<String, Counts> actions = new LinkedHashMap<>();
    private final Map<String, Long> runsReaching = new LinkedHashMap<>();
    private final Set<Situation> inThisRun = EnumSet.noneOf(Situation.class);
    private final Map<String, Event> lastDelivered = new HashMap<>();
    private boolean written;
    private long runs;

    Coverage(Collection<String> actionNames) {
        actionNames.forEach(name -> actions.put(name, new Counts()));
        for (Situation situation : Situation.values()) {
            runsReaching.put(situation.words(), 0L);
        }
    }

    void onPerformed(String action) {
        counts(action).performed++;
    }

    void onSkipped(String action) {
        counts(action).skipped++;
    }

    void onRequested(String action) {
        counts(action).unanswered++;
    }

    void onAnswered(String action) {
        counts(action).unanswered--;
    }

    /** If a member delivers two concurrent messages at all, it delivers two such one after the other. */
    @Override
    public void onMessage(String host, Message message) {
        Event last = lastDelivered.put(host, message.event());
        written = true;
        reached(Situation.REPLAYED_MESSAGES, message.replayed());
        reached(
                Situation.CONCURRENT_WRITES,
                last != null
                        && !message.replayed()
                        && !last.id().member().name().equals(message.sender().name())
                        && last.concurrentWith(message.event()));
    }

    @Override
    public void onIncarnation(String host, boolean fromSnapshot) {
        reached(Situation.JOINS_AFTER_WRITES, fromSnapshot && written);
        lastDelivered.remove(host);
    }

    @Override
    public void onReset(String host, Reset reset) {
        reached(Situation.RESETS, true);
        reached(Situation.MESSAGES_HANDED_BACK, !reset.undelivered().isEmpty());
    }

    void onEnd(Cluster cluster) {
        List<Node> nodes = cluster.world().nodes();
        for (Node node : nodes) {
            Map<String, Long> counters = node.status().counters();
            reached(Situation.EVICTIONS, counters.getOrDefault("evicted_members", 0L) > 0);
            reached(Situation.SPLIT_BRAINS, counters.getOrDefault("split_brains", 0L) > 0);
            reached(
                    Situation.FULL_WINDOWS,
                    counters.getOrDefault("blocked_sends", 0L) + counters.getOrDefault("refused_sends", 0L) > 0);
        }
        reached(Situation.RESTARTS, nodes.stream().map(Node::host).distinct().count() < nodes.size());
        reached(Situation.TORN_WRITES, cluster.tornWrites() > 0);
        reached(Situation.LOST_DISKS, cluster.lostDisks() > 0);
        reached(Situation.SEVERAL_MEMBERS_AT_THE_END, cluster.up().size() > 1);
        reached(Situation.CONFIRMATIONS_THAT_HOLD, cluster.world().checker.confirmationsHold());
        inThisRun.forEach(situation -> runsReaching.merge(situation.words(), 1L, Long::sum));
        inThisRun.clear();
        lastDelivered.clear();
        written = false;
        runs++;
    }

    @Override
    public long runs() {
        return runs;
    }

    @Override
    public Map<String, Long> runsReaching() {
        return Collections.unmodifiableMap(runsReaching);
    }

    @Override
    public long performed(String action) {
        return counts(action).performed;
    }

    @Override
    public long skipped(String action) {
        return counts(action).skipped;
    }

    @Override
    public String toString() {
        List<String> lines = new ArrayList<>();
        lines.add(Text.count(runs, "run") + " passed.");
        actions.forEach((name, counts) -> lines.add("  \"" + Text.line(name, 80) + "\": "
                + (counts.performed == 0 ? "NEVER" : counts.performed) + " done, " + counts.skipped + " skipped"
                + (counts.unanswered == 0 ? "" : ", " + counts.unanswered + " unanswered")));
        List<String> reached = new ArrayList<>();
        List<String> never = new ArrayList<>();
        runsReaching.forEach((situation, count) -> {
            if (count == 0) {
                never.add(situation);
            } else {
                reached.add(String.format(Locale.ROOT, "  %8d with %s", count, situation));
            }
        });
        lines.addAll(reached);
        if (!never.isEmpty()) {
            lines.add("  Never reached: " + String.join(", ", never));
        }
        return String.join("\n", lines);
    }

    private void reached(Situation situation, boolean condition) {
        if (condition) {
            inThisRun.add(situation);
        }
    }

    private Counts counts(String action) {
        Counts counts = actions.get(action);
        if (counts == null) {
            throw new IllegalArgumentException("there is no action named \"" + action + "\", only " + actions.keySet());
        }
        return counts;
    }
}
