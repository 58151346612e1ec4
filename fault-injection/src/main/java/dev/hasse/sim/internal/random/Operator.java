package dev.hasse.sim.internal.random;

import dev.hasse.Group;
import dev.hasse.NotMemberException;
import dev.hasse.sim.Fault;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.time.MemberId;
import java.util.List;

/** What an operator does in a random run: starting, stopping and evicting members, and ending a split brain. */
final class Operator {
    static final String START = "start";
    static final String EVICT = "evict";
    static final String EVICT_EACH_OTHER = "evict each other";

    private final Cluster cluster;
    private final Plan plan;
    private int start;

    Operator(Cluster cluster) {
        this.cluster = cluster;
        this.plan = cluster.plan;
    }

    void addTo(Moves moves) {
        start = moves.add(START, 6, this::start);
        moves.add(
                "leave",
                moves.sometimes(2, Fault.LEAVES),
                cluster.atMember((node, choices) -> stop(node, "leave", node.group()::leave)));
        moves.add(
                "close",
                moves.sometimes(1, Fault.LEAVES),
                cluster.atMember((node, choices) -> stop(node, "close", node.group()::close)));
        double attended = plan.unattended() ? 0 : 1;
        moves.add(EVICT, moves.sometimes(2 * attended, Fault.EVICTIONS), cluster.atMember(Operator::evictAnother));
        moves.add(EVICT_EACH_OTHER, moves.sometimes(0.3 * attended, Fault.EVICTIONS), choices -> evictEachOther());
        moves.add(
                "yield",
                moves.sometimes(attended, Fault.EVICTIONS),
                cluster.atMember((node, choices) -> yieldIfSplit(node)));
    }

    /** Adds the steps that start the first members. */
    void drawFirstStarts(Draft draft) {
        SeededRandom random = draft.random();
        boolean together = random.chance(0.3);
        int hosts = plan.hosts().size();
        for (String host : plan.hosts().subList(0, (int) random.between(Math.min(2, hosts), hosts))) {
            draft.at(host).add(start).waitFor(together ? 0 : random.logUniform(1000, plan.suspectNanos() / 2));
        }
        draft.waitFor(random.between(0, plan.suspectNanos()));
    }

    static void evict(Group group, MemberId member) {
        try {
            group.evict(member);
        } catch (IllegalArgumentException | NotMemberException staleView) {
            // The announced view can lag behind a removal or a reset.
        }
    }

    static void yieldIfSplit(Node node) {
        try {
            if (node.status().splitBrain().isPresent()) {
                node.group().yieldToOtherSide();
            }
        } catch (NotMemberException resetting) {
            // It is on its way to another side already.
        } catch (IllegalStateException refused) {
            // The call takes a moment, in which the split may end.
            if (node.status().splitBrain().isPresent()) {
                throw refused;
            }
        }
    }

    private void start(Choices choices) {
        choices.placeAmong(cluster.down()).ifPresent(host -> cluster.start(host, choices.random()));
    }

    private static void evictAnother(Node node, Choices choices) {
        Group group = node.group();
        List<MemberId> view = group.view().members();
        choices.another(view.stream().map(MemberId::name).toList())
                .flatMap(name ->
                        view.stream().filter(id -> id.name().equals(name)).findFirst())
                .ifPresent(member -> evict(group, member));
    }

    /** Has each member evict the next, so that all are removed. Random evictions seldom do that. */
    private void evictEachOther() {
        List<Node> up = cluster.up();
        for (int i = 0; i < up.size(); i++) {
            evict(up.get(i).group(), up.get((i + 1) % up.size()).group().self());
        }
    }

    /** On the delivery thread, close and leave return without waiting, so the rest of the run overlaps with them. */
    private void stop(Node node, String how, Runnable call) {
        cluster.world.tell(node.host(), () -> "is asked to " + how);
        var unused = node.group().read(() -> {
            call.run();
            return true;
        });
    }
}
