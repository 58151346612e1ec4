package dev.hasse.sim.internal.random;

import dev.hasse.causal.internal.support.Formats;
import dev.hasse.sim.internal.check.Describe;
import dev.hasse.sim.internal.check.Promise;
import dev.hasse.sim.internal.check.Violation;
import dev.hasse.sim.internal.network.LinkFaults;
import dev.hasse.sim.internal.world.Node;
import dev.hasse.sim.internal.world.World;
import dev.hasse.time.EventId;
import java.util.List;

/** Checks that a settled group moves a burst over narrow links at nearly their rate, once, and with nobody suspected. */
final class NarrowLinkProbe {
    private static final long BYTES_PER_SUSPICION = 250_000;
    private static final long BURST_BYTES = 400_000;
    private static final double MOST_WASTE = 1.2;

    private final World world;
    private final Plan plan;

    NarrowLinkProbe(World world, Plan plan) {
        this.world = world;
        this.plan = plan;
    }

    void run(Node sender, List<Node> members, LinkFaults.Sharing sharing) {
        // A link that narrows in the middle of a burst holds up heartbeats once, whatever the protocol does.
        world.runFor(plan.suspectNanos() / 2);
        int receivers = members.size() - 1;
        long rate = BYTES_PER_SUSPICION * 1_000_000_000 / plan.suspectNanos();
        boolean sharedByCopies = sharing == LinkFaults.Sharing.BY_SENDER
                && !plan.options().shape().broker();
        world.faults.allLinks("only " + Formats.size(rate) + "/s for each receiver, shared " + sharing, link -> {
            link.bytesPerSecond = sharedByCopies ? rate * receivers : rate;
            link.sharing = sharing;
        });
        long suspicions = suspicions(members);
        long startBytes = world.network.dataBytes();
        long payloadBytes = 0;
        EventId last;
        do {
            last = sender.group().multicast(new byte[plan.largestPayload()]).id();
            payloadBytes += plan.largestPayload();
        } while (payloadBytes < BURST_BYTES);

        EventId awaited = last;
        long limitNanos = (long) (MOST_WASTE * payloadBytes * 1e9 / rate) + plan.suspectNanos() / 4;
        if (!world.runUntil(
                () -> members.stream().allMatch(node -> node.observer().holds(awaited)), limitNanos)) {
            fail(
                    sender,
                    "%s at %s/s did not arrive within %s"
                            .formatted(Formats.size(payloadBytes), Formats.size(rate), Describe.duration(limitNanos)));
        }
        long wireBytes = world.network.dataBytes() - startBytes;
        if (wireBytes > MOST_WASTE * payloadBytes * receivers) {
            fail(
                    sender,
                    "%s for %d receivers took %s"
                            .formatted(Formats.size(payloadBytes), receivers, Formats.size(wireBytes)));
        }
        if (suspicions(members) > suspicions) {
            fail(sender, "a member was called unreachable or stalled while its link was merely full");
        }
    }

    private static long suspicions(List<Node> members) {
        return members.stream()
                .map(node -> node.status().counters())
                .mapToLong(counters ->
                        counters.getOrDefault("suspected_members", 0L) + counters.getOrDefault("stalled_members", 0L))
                .sum();
    }

    private void fail(Node sender, String what) {
        world.fail(new Violation(Promise.EFFICIENCY, what, List.of(sender.report())));
    }
}
