package dev.hasse.causal.internal.protocol.merge;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.hasse.causal.internal.event.Capability;
import dev.hasse.causal.internal.protocol.roster.Peer;
import dev.hasse.causal.internal.protocol.roster.Roster;
import dev.hasse.causal.internal.support.Context;
import dev.hasse.causal.internal.support.Counter;
import dev.hasse.causal.internal.support.Formats;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.MemberId;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What this member knows of a rival that it has not merged with, and whether its side has been told to yield. */
public final class SplitBrain {
    private static final int REMEMBERED_SUSPICIONS = 3;
    private static final int YIELD_SUSPICIONS = 4;

    /** The description is empty for a rival that is expected to give way. */
    private record Rival(String address, String description, long seenNanos) {}

    private final Context context;
    private final Roster roster;
    private final long suspectNanos;
    private final long lapseNanos;
    private @Nullable Rival rival;

    /** The address of a rival that another member of this side has reported. */
    private @Nullable String hint;

    private long yieldNumber;
    private long yieldNanos;
    private boolean yielding;

    /** The members whose reports show that they know of the yield. */
    private final Set<Peer> agreed = new HashSet<>();

    private boolean changed;

    public SplitBrain(Context context, Roster roster) {
        this.context = context;
        this.roster = roster;
        suspectNanos = context.config().suspectAfterNanos();
        lapseNanos = YIELD_SUSPICIONS * suspectNanos;
    }

    public Optional<String> description() {
        return rival == null || rival.description().isEmpty() ? Optional.empty() : Optional.of(rival.description());
    }

    public boolean hasRival() {
        return rival != null;
    }

    public void yieldToRival(long nowNanos) {
        if (!yielding) {
            beginYield(nowNanos, yieldNumber + 1, "the application asked for it");
        }
    }

    public void describe(Wire.Report.Builder report, long nowNanos) {
        if (rival != null && (yielding || description().isPresent())) {
            report.setRival(rival.address());
        }
        // A member that restarts learns the number from here, so that its next yield is not taken for an old one.
        report.setYield(yieldNumber);
        if (yielding) {
            report.setYieldMillisLeft(Math.max(0, NANOSECONDS.toMillis(yieldNanos + lapseNanos - nowNanos)));
        }
    }

    public void onReport(long nowNanos, Peer origin, Wire.Report report) {
        if (!report.getRival().isEmpty() && rival == null) {
            hint = Ids.address(report.getRival());
        }
        long leftNanos = Math.min(MILLISECONDS.toNanos(report.getYieldMillisLeft()), lapseNanos);
        if (Ids.sequence(report.getYield()) > yieldNumber && leftNanos > 0) {
            // It keeps its first deadline, or members that restart in turn would pass it on for ever.
            beginYield(nowNanos + leftNanos - lapseNanos, report.getYield(), origin.id.name() + " was told to");
        }
        yieldNumber = Math.max(yieldNumber, report.getYield());
        if (yielding && leftNanos > 0) {
            agreed.add(origin);
        }
    }

    /** Tells whether the other members should hear of something now. */
    public boolean takeChanged() {
        boolean was = changed;
        changed = false;
        return was;
    }

    /** Forgets what has lapsed. Returns the address of a rival to ask again, if there is one. */
    @Nullable
    String tick(long nowNanos) {
        if (yielding && nowNanos - yieldNanos >= lapseNanos) {
            endYield();
            context.warn("did not yield, since the other side could not be reached");
        }
        if (rival != null
                && (nowNanos - rival.seenNanos() >= REMEMBERED_SUSPICIONS * suspectNanos || hasJoined(rival))) {
            description().ifPresent(any -> context.info("no longer finds the other side of the split brain"));
            rival = null;
        }
        String address = rival != null ? rival.address() : hint;
        hint = null;
        return address;
    }

    public boolean isYielding() {
        return yielding;
    }

    /** A member that moved before the others had heard of the yield would leave them behind. */
    boolean hasSpreadYield(long nowNanos) {
        return nowNanos - yieldNanos >= suspectNanos
                || roster.others().stream()
                        .allMatch(peer -> agreed.contains(peer)
                                || !peer.health.isReachable()
                                || !peer.announcement().has(Capability.SPLIT_RULES));
    }

    void endYield() {
        yielding = false;
        agreed.clear();
    }

    /** Notes a rival with which a merge is under way. One from which this member stays apart is worth more. */
    void onMerging(long nowNanos, String address) {
        if (rival == null || rival.address().equals(address) || description().isEmpty()) {
            rival = new Rival(address, "", nowNanos);
        }
    }

    void onApart(long nowNanos, String address, MemberId member, int size) {
        String description =
                ("split brain: another group named \"%s\", of %d with %s at %s, lacks messages that this one holds, and neither"
                                + " gives way. Both go on working apart. Call Group.yieldToOtherSide (hasse group yield) on the side whose state is to be given up")
                        .formatted(context.groupName(), size, member.name(), address);
        if (description().isEmpty()) {
            context.count(Counter.SPLIT_BRAINS);
            context.error(description);
            changed = true;
        }
        rival = new Rival(address, Formats.printable(description), nowNanos);
    }

    private boolean hasJoined(Rival other) {
        return roster.others().stream()
                .anyMatch(peer -> peer.address().equals(other.address()) && peer.health.isReachable());
    }

    private void beginYield(long askedNanos, long number, String why) {
        if (!yielding) {
            context.warn("yields to the other side, and gives up its state: " + why);
        }
        yieldNumber = number;
        yieldNanos = askedNanos;
        yielding = true;
        changed = true;
    }
}
