package dev.hasse.sim.internal.random;

import dev.hasse.BackpressureException;
import dev.hasse.CausalToken;
import dev.hasse.Group;
import dev.hasse.NotMemberException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.Fault;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.sim.internal.world.World;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** The workload with which Hasse tests itself: every call of {@link Group}, made on a {@link TestApplication}. */
@SuppressWarnings("FutureReturnValueIgnored") // The checker watches the futures.
final class TestWorkload implements Workload {
    private final Cluster cluster;
    private final World world;
    private final Plan plan;
    private final boolean stateless;
    private final Map<String, TestApplication> applications = new HashMap<>();

    TestWorkload(Cluster cluster) {
        this.cluster = cluster;
        this.world = cluster.world;
        this.plan = cluster.plan;
        stateless = cluster.random().chance(0.1);
    }

    @Override
    public void addTo(Moves moves) {
        moves.action("tryMulticast", 30, attempt(this::send));
        moves.sequence(moves.sometimes(5), draft -> {
            for (long left = draft.random().logUniform(2, 40); left > 0; left--) {
                draft.addAction();
            }
        });
        moves.add("multicastTo", moves.sometimes(10), attempt(this::sendToSome));
        moves.add(
                "multicast",
                moves.sometimes(2),
                attempt((node, choices) -> node.group().multicast(payload(node, choices))));
        moves.add("submit", moves.sometimes(4), attempt(this::submit));
        moves.add("whenDelivered", moves.sometimes(3), attempt(this::passToken));
        moves.add("whenCaughtUp", moves.sometimes(6), attempt((node, choices) -> {
            world.tell(node.host(), () -> "calls whenCaughtUp");
            node.group().whenCaughtUp();
        }));
        moves.add("fail a listener", moves.sometimes(0.3, Fault.CRASHES), attempt((node, choices) -> {
            world.faults.note(node.host() + "'s listener will fail at its next message");
            application(node).failOnNextMessage(true);
        }));
    }

    @Override
    public void start(String host, CausalGroup.Builder member, SeededRandom random) {
        int messageLimit = plan.drawMessageLimit(random);
        TestApplication application = new TestApplication(
                plan, messageLimit, random.fork(), () -> world.node(host).group());
        if (!stateless) {
            member.stateTransfer(application);
        }
        if (random.chance(0.1)) {
            member.deliveryExecutor(Runnable::run);
        }
        Group group = member.maxMessageSize(messageLimit).build();
        applications.put(host, application);
        if (world.node(host).running()) {
            group.joinAsync(application);
        }
    }

    @Override
    public void endFaults() {
        applications.values().forEach(application -> application.failOnNextMessage(false));
    }

    @Override
    public void finish(LivenessPhase liveness) {
        liveness.probe();
    }

    /** Makes a call at a running member, which may refuse it. */
    private Consumer<Choices> attempt(BiConsumer<Node, Choices> call) {
        return cluster.atMember((node, choices) -> {
            try {
                call.accept(node, choices);
            } catch (BackpressureException | NotMemberException refused) {
                // A refused send must have sent nothing. The checker fails the run if it is delivered.
            } catch (IllegalArgumentException refused) {
                if (!isBeyondAnothersLimit(refused)) {
                    throw refused;
                }
            }
        });
    }

    private boolean isBeyondAnothersLimit(IllegalArgumentException refusal) {
        return plan.mixedSettings() && String.valueOf(refusal.getMessage()).contains("with the higher limit");
    }

    private void send(Node node, Choices choices) {
        node.group().tryMulticast(payload(node, choices)).ifPresent(event -> maybeAwait(node, event, choices));
    }

    private void sendToSome(Node node, Choices choices) {
        Set<MemberId> destinations = new LinkedHashSet<>();
        List<MemberId> view = node.group().view().members();
        view.stream().filter(member -> choices.about(member.name()).chance(0.4)).forEach(destinations::add);
        if (destinations.isEmpty()) {
            return;
        }
        try {
            maybeAwait(node, node.group().multicastTo(destinations, payload(node, choices)), choices);
        } catch (IllegalArgumentException e) {
            // The send may have waited for room while the view changed.
            if (node.group().view().members().containsAll(destinations)) {
                throw e;
            }
        }
    }

    private void maybeAwait(Node node, Event event, Choices choices) {
        SeededRandom random = choices.random();
        if (random.chance(0.1)) {
            node.group().whenStable(event.id());
        }
        if (random.chance(0.3)) {
            node.group().whenReplicated(event.id());
        }
        if (random.chance(0.5) && isDurable(node)) {
            node.group().whenDurable(event.id());
        }
        // Any member may be asked, even one that is still joining and will get the event in its snapshot.
        Node other = anyMember(node, choices);
        if (random.chance(0.3) && isDurable(other)) {
            other.group().whenDurable(event.id());
        }
    }

    private void submit(Node node, Choices choices) {
        world.tell(node.host(), () -> "submits a send");
        node.group().submit(() -> node.group().multicast(payload(node, choices)));
    }

    private void passToken(Node node, Choices choices) {
        Node reader = anyMember(node, choices);
        CausalToken token = node.group().token();
        // A durable member's token can name unsynced messages, whose ids are reused after a crash.
        if (!isDurable(node)) {
            world.tell(reader.host(), () -> "waits for a token of " + node.host());
            reader.group().whenDelivered(CausalToken.parse(token.toString()));
        }
    }

    private Node anyMember(Node own, Choices choices) {
        boolean other = choices.random().chance(0.7);
        return choices.another(Cluster.hosts(cluster.up()))
                .filter(host -> other)
                .map(world::node)
                .orElse(own);
    }

    private byte[] payload(Node node, Choices choices) {
        return application(node).payload(choices.random().fork());
    }

    private TestApplication application(Node node) {
        return Objects.requireNonNull(applications.get(node.host()));
    }

    private static boolean isDurable(Node node) {
        return node.dataDirectory() != null;
    }
}
