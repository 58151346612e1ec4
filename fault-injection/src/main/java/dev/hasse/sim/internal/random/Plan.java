package dev.hasse.sim.internal.random;

import dev.hasse.SplitPolicy;
import dev.hasse.causal.CausalGroup;
import dev.hasse.causal.internal.support.Formats;
import dev.hasse.sim.Fault;
import dev.hasse.sim.internal.check.Describe;
import dev.hasse.sim.internal.network.Network;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.sim.internal.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * The randomly drawn settings of one run. Its timeouts are multiples of {@code suspectNanos}, so that every run covers
 * a similar number of them.
 *
 * @param durable the hosts with a data directory
 * @param evicts if false, nobody is evicted for being away, and {@code evictNanos} only sets the length of faults
 * @param unattended whether no operator steps in and no state is lost
 * @param lastStarts the hosts that start, if they are down, when the faults end
 * @param maxLagNanos 0 for none
 */
record Plan(
        List<String> hosts,
        List<String> seeds,
        List<String> durable,
        World.Options options,
        long suspectNanos,
        long evictNanos,
        long joinNanos,
        long delayNanos,
        long windowBytes,
        long retentionBytes,
        int largestPayload,
        int snapshotPadding,
        double replyChance,
        int steps,
        boolean lateStarts,
        boolean crashesInRecovery,
        boolean evicts,
        boolean mixedSettings,
        boolean unattended,
        double mergeShare,
        boolean minorityEvicts,
        int foundingQuorum,
        List<String> lastStarts,
        long maxLagNanos) {

    private static final long MILLISECOND = 1_000_000;
    private static final long TIGHT_BUDGET_BYTES = 8192;
    private static final long WIDE_BUDGET_BYTES = 64L << 20;
    private static final long WIDE_WINDOW_BYTES = 2L << 20;
    private static final long RARE_CHECKPOINT_BYTES = 1L << 20;

    /** In multiples of suspectAfter: longer than any run. */
    private static final int NEVER = 2000;

    static List<String> drawHosts(SeededRandom random, Profile profile) {
        // Small groups are quick, and nearly every bug shows in one.
        int most = random.chance(0.7)
                ? Math.min(profile.leastMembers() + 3, profile.mostMembers())
                : profile.mostMembers();
        return Describe.NAMES.subList(0, (int) random.between(profile.leastMembers(), most));
    }

    /** Draws the same values whatever the hosts are and whatever is left out, so that shrinking changes only those. */
    static Plan draw(SeededRandom random, Profile profile, List<String> hosts, Set<Feature> without) {
        Features kept = new Features(profile, without);
        boolean evicts = profile.allows(Fault.EVICTIONS);
        boolean broker = random.chance(0.25) && kept.has(Feature.BROKER);
        List<String> fewSeeds = kept.or(Feature.FEW_SEEDS, hosts.subList(0, Math.min(2, hosts.size())), hosts);
        List<String> seeds = random.pick(List.of(hosts, hosts, List.of(Network.EVERYONE), fewSeeds));
        Network.Shape shape = new Network.Shape(
                broker,
                kept.or(Feature.SMALL_FRAMES, random.pick(List.of(1024, 4096, 65_536, 1 << 20)), 1 << 20),
                kept.or(Feature.SMALL_FRAMES, random.pick(List.of(2048L, 32_768L, 4L << 20)), 4L << 20));
        World.Options options = new World.Options(
                shape,
                random.pick(List.of(1, 1, 3, 1000)),
                kept.or(Feature.FREQUENT_CHECKPOINTS, random.logUniform(256, 65_536), RARE_CHECKPOINT_BYTES));
        long suspect = random.pick(List.of(500L, 1000L, 5000L)) * MILLISECOND;
        double durableShare = drawDurableShare(random, profile);
        // With no operator and no lost state the promises about majorities hold throughout, so those runs must be
        // common.
        boolean unattended = random.chance(0.6) && durableShare > 0;
        List<String> durable =
                kept.or(Feature.DATA_DIRECTORIES, drawSome(random, hosts, unattended ? 1 : durableShare), List.of());
        return new Plan(
                hosts,
                broker ? List.of() : seeds,
                durable,
                options,
                suspect,
                suspect * random.pick(List.of(1, 2, 2, 4, 12)),
                suspect * random.pick(List.of(3, 6, 12)),
                random.logUniform(suspect / 20_000, suspect / 50),
                kept.or(
                        Feature.SMALL_WINDOW,
                        random.pick(List.of(200L, 4096L, 65_536L, WIDE_WINDOW_BYTES)),
                        WIDE_WINDOW_BYTES),
                kept.or(
                        Feature.SMALL_BUDGET,
                        random.pick(List.of(TIGHT_BUDGET_BYTES, 131_072L, WIDE_BUDGET_BYTES, WIDE_BUDGET_BYTES)),
                        WIDE_BUDGET_BYTES),
                kept.or(Feature.LARGE_PAYLOADS, random.pick(List.of(64, 64, 3000, 3000, 20_000, 150_000)), 64),
                kept.or(Feature.LARGE_PAYLOADS, random.pick(List.of(0, 0, 3000, 3000, 20_000, 200_000)), 0),
                kept.or(Feature.REPLIES, random.pick(List.of(0.0, 0.3, 1.0)) / hosts.size(), 0.0),
                (int) random.logUniform(profile.mostMoves() / 13, profile.mostMoves()),
                kept.has(Feature.LATE_STARTS),
                kept.has(Feature.CRASHES_IN_RECOVERY),
                evicts,
                random.chance(0.4) && kept.has(Feature.MIXED_SETTINGS),
                unattended,
                kept.or(Feature.MIXED_SPLIT_POLICIES, random.pick(List.of(0.0, 0.0, 0.3, 1.0)), 0.0)
                        * (unattended ? 0 : 1),
                random.chance(0.1) && !unattended && kept.has(Feature.MINORITY_EVICTIONS),
                random.chance(0.5) && unattended && kept.has(Feature.FOUNDING_QUORUM) ? hosts.size() / 2 + 1 : 1,
                // With no operator or no evictions every member comes back, so that the group must mend itself.
                drawSome(random, hosts, unattended || !evicts ? 1 : kept.or(Feature.LAST_STARTS, 0.5, 0.0)),
                random.chance(0.15) && kept.has(Feature.MAX_LAG) ? suspect * random.pick(List.of(1, 2, 8)) / 4 : 0);
    }

    /**
     * Tells whether sends must succeed in a partition. The smallest budget is full after a message or two, and then
     * correctly refuses them.
     */
    boolean retainsAProbe() {
        return retentionBytes > TIGHT_BUDGET_BYTES;
    }

    /** Tells whether the settings let one sender keep a narrow link full, for longer than suspectAfter. */
    boolean fillsANarrowLink() {
        return retentionBytes == WIDE_BUDGET_BYTES
                && windowBytes == WIDE_WINDOW_BYTES
                && options.shape().laneBytes() > 2048
                && largestPayload >= 3000
                && maxLagNanos == 0;
    }

    /** Draws the maxMessageSize of one start of one member. */
    int drawMessageLimit(SeededRandom random) {
        return largestPayload * drawFactor(random);
    }

    /** With {@link #mixedSettings}, each start of each member gets its own multiples of the plan's sizes. */
    CausalGroup.Builder apply(CausalGroup.Builder builder, SeededRandom random) {
        SeededRandom mixed = random.fork();
        if (mixedSettings && mixed.chance(0.7)) {
            builder.metadata("start", Integer.toString(mixed.below(1000)).repeat(mixed.pick(List.of(1, 500))));
        }
        if (random.chance(mergeShare)) {
            builder.splitPolicy(random.pick(List.of(SplitPolicy.values())));
        }
        if (minorityEvicts) {
            builder.minorityEvictAfter(Duration.ofNanos(2 * evictNanos));
        }
        if (maxLagNanos > 0) {
            builder.maxLag(Duration.ofNanos(maxLagNanos));
        }
        return builder.foundingQuorum(foundingQuorum)
                .seeds(seeds.toArray(String[]::new))
                .suspectAfter(Duration.ofNanos(suspectNanos))
                .evictAfter(Duration.ofNanos(evicts ? evictNanos : NEVER * suspectNanos))
                .joinTimeout(Duration.ofNanos(joinNanos))
                .sendTimeout(Duration.ofNanos(suspectNanos / 10))
                .closeTimeout(Duration.ofNanos(2 * suspectNanos))
                .sendWindow(windowBytes * drawFactor(mixed))
                .retentionBudget(retentionBytes * drawFactor(mixed));
    }

    /** Names the timeouts, and the settings that are not plain. */
    List<String> describe() {
        List<String> parts = new ArrayList<>();
        parts.add("links of up to " + Describe.duration(delayNanos));
        parts.add("suspectAfter " + Describe.duration(suspectNanos));
        addIf(parts, evicts, "evictAfter " + Describe.duration(evictNanos));
        addIf(parts, minorityEvicts, "minorityEvictAfter " + Describe.duration(2 * evictNanos));
        addIf(parts, maxLagNanos > 0, "maxLag " + Describe.duration(maxLagNanos));
        addIf(parts, !durable.isEmpty(), "data directories at " + durable);
        addIf(
                parts,
                !durable.isEmpty() && options.checkpointBytes() < RARE_CHECKPOINT_BYTES,
                "a checkpoint every " + Formats.size(options.checkpointBytes()));
        addIf(parts, foundingQuorum > 1, "foundingQuorum " + foundingQuorum);
        addIf(parts, mergeShare > 0, "either splitPolicy");
        addIf(parts, windowBytes < WIDE_WINDOW_BYTES, "sendWindow " + Formats.size(windowBytes));
        addIf(parts, retentionBytes < WIDE_BUDGET_BYTES, "retentionBudget " + Formats.size(retentionBytes));
        addIf(parts, mixedSettings, "sizes that differ between members");
        addIf(parts, options.shape().broker(), "a broker");
        addIf(parts, seeds.size() == 2 && hosts.size() > 2, "seeds " + seeds);
        int frameBytes = options.shape().maxFrameSize();
        addIf(parts, frameBytes < 1 << 20, "frames of " + Formats.size(frameBytes));
        return parts;
    }

    private static void addIf(List<String> parts, boolean applies, String part) {
        if (applies) {
            parts.add(part);
        }
    }

    private int drawFactor(SeededRandom random) {
        int factor = random.pick(List.of(1, 2, 2, 3));
        return mixedSettings ? factor : 1;
    }

    private static double drawDurableShare(SeededRandom random, Profile profile) {
        double share = random.pick(List.of(0.5, 1.0));
        boolean thisRun = random.chance(0.3);
        return switch (profile.durability()) {
            case NONE -> 0;
            case SOME_RUNS -> thisRun ? share : 0;
            case EVERY_RUN -> share;
            case EVERY_MEMBER -> 1;
        };
    }

    private static List<String> drawSome(SeededRandom random, List<String> hosts, double share) {
        long seed = random.nextLong();
        return hosts.stream()
                .filter(host -> SeededRandom.keyed(seed, host.hashCode()).chance(share))
                .toList();
    }

    /** The features that the profile allows and shrinking has not taken away. */
    private record Features(Profile profile, Set<Feature> without) {
        boolean has(Feature feature) {
            return switch (feature) {
                case LATE_STARTS -> kept(feature, Fault.JOINS);
                case CRASHES_IN_RECOVERY -> kept(feature, Fault.CRASHES, Fault.TORN_WRITES);
                case SMALL_WINDOW -> kept(feature, Fault.BACKPRESSURE);
                // A member that keeps the budget full is evicted before evictAfter.
                case SMALL_BUDGET -> kept(feature, Fault.BACKPRESSURE, Fault.EVICTIONS);
                case FEW_SEEDS, MINORITY_EVICTIONS, FOUNDING_QUORUM, MAX_LAG -> kept(feature, Fault.EVICTIONS);
                // A service that is promised a data directory may fail without one, and that would be another bug.
                case DATA_DIRECTORIES -> kept(feature) || profile.durability() == Profile.Durability.EVERY_MEMBER;
                default -> kept(feature);
            };
        }

        <T> T or(Feature feature, T drawn, T plain) {
            return has(feature) ? drawn : plain;
        }

        private boolean kept(Feature feature, Fault... needed) {
            return !without.contains(feature) && profile.allows(needed);
        }
    }
}
