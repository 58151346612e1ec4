package dev.hasse.tracking;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.tracking.PredecessorTracker.Protocol;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Compares trackers with brute force, in which every message carries the whole set of events before it. */
class PredecessorTrackerPropertiesTest {
    @ParameterizedTest
    @EnumSource
    void exactWhenChannelsReorder(Protocol protocol) {
        runSeeds(protocol, 0, 0);
    }

    @ParameterizedTest
    @EnumSource
    void aLostMessageCountsAsNeverSent(Protocol protocol) {
        runSeeds(protocol, 0.4, 0);
    }

    @ParameterizedTest
    @EnumSource
    void aRepeatedMessageChangesNothing(Protocol protocol) {
        runSeeds(protocol, 0.1, 0.5);
    }

    private static void runSeeds(Protocol protocol, double loss, double repeats) {
        for (int seed = 1; seed <= 300; seed++) {
            new Run(protocol, seed).play(loss, repeats);
        }
    }

    private static final class Run {
        private static final class InFlight {
            int from;
            int to;
            byte[] carried;
            BitSet past;
        }

        private final int seed;
        private final SplittableRandom random;
        private final List<MemberId> processes;
        private final List<PredecessorTracker> trackers;
        private final List<BitSet> known;
        private final List<InFlight> inFlight = new ArrayList<>();
        private final List<EventId> events = new ArrayList<>();
        private final List<BitSet> pasts = new ArrayList<>();

        Run(Protocol protocol, int seed) {
            this.seed = seed;
            random = new SplittableRandom(seed);
            // Mostly few processes, where knowledge spreads fast enough for entries to be left out.
            processes = IntStream.range(0, 2 + random.nextInt(seed % 5 == 0 ? 16 : 4))
                    .mapToObj(i -> new MemberId("p" + i, 1))
                    .toList();
            trackers = processes.stream()
                    .map(self -> PredecessorTracker.create(protocol, processes, self))
                    .toList();
            known = processes.stream().map(self -> new BitSet()).toList();
        }

        void play(double loss, double repeats) {
            double eventRate = random.nextDouble(0.02, 0.3);
            for (int step = 0; step < 250; step++) {
                int process = random.nextInt(processes.size());
                if (random.nextDouble() < eventRate) {
                    checkEvent(process);
                } else if (inFlight.isEmpty() || random.nextBoolean()) {
                    send(process);
                } else {
                    int index = random.nextInt(inFlight.size());
                    InFlight message = random.nextDouble() < repeats ? inFlight.get(index) : inFlight.remove(index);
                    if (random.nextDouble() >= loss) {
                        trackers.get(message.to).onReceive(processes.get(message.from), message.carried);
                        known.get(message.to).or(message.past);
                    }
                }
            }
            IntStream.range(0, processes.size()).forEach(this::checkEvent);
        }

        private void send(int from) {
            InFlight message = new InFlight();
            message.from = from;
            message.to = (from + 1 + random.nextInt(processes.size() - 1)) % processes.size();
            message.carried = trackers.get(from).onSend(processes.get(message.to));
            message.past = (BitSet) known.get(from).clone();
            inFlight.add(message);
        }

        private void checkEvent(int process) {
            MemberId self = processes.get(process);
            BitSet past = (BitSet) known.get(process).clone();
            BitSet indirect = new BitSet();
            past.stream().forEach(earlier -> indirect.or(pasts.get(earlier)));
            Map<MemberId, Long> time = new HashMap<>(Map.of(self, 1L));
            Set<EventId> immediate = new HashSet<>();
            past.stream().forEach(earlier -> {
                time.merge(events.get(earlier).member(), 1L, Long::sum);
                if (!indirect.get(earlier)) {
                    immediate.add(events.get(earlier));
                }
            });

            Event event = trackers.get(process).event();

            assertThat(event.id()).as("seed %d", seed).isEqualTo(new EventId(self, time.get(self)));
            assertThat(event.time().toMap()).as("seed %d", seed).isEqualTo(time);
            assertThat(event.predecessors()).as("seed %d", seed).isEqualTo(immediate);
            known.get(process).set(events.size());
            events.add(event.id());
            pasts.add(past);
        }
    }
}
