package dev.hasse.bench.internal.ipt;

import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import dev.hasse.tracking.PredecessorTracker;
import dev.hasse.tracking.PredecessorTracker.Protocol;
import dev.hasse.tracking.internal.ipt.TripleCodec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;

/** The sends, receipts and relevant events of one run, which every protocol then replays. */
final class Schedule {
    /** @param digest of every event's time and predecessors, on which the protocols must agree */
    record Cost(long triples, long bytes, long digest) {}

    private enum Action {
        EVENT,
        SEND,
        RECEIVE
    }

    private record Step(double time, Action action, int process, int peer, int message) {}

    private final List<MemberId> processes;
    private final List<Step> steps = new ArrayList<>();
    private final Random random;

    /** One send at each whole time between a random pair, with a half-normal delay. */
    Schedule(int processCount, int messages, double delayScale, boolean eventAtEveryStep, Random random) {
        this.random = random;
        processes = IntStream.range(0, processCount)
                .mapToObj(i -> new MemberId("p" + i, 1))
                .toList();
        for (int message = 0; message < messages; message++) {
            int from = random.nextInt(processCount);
            int to = (from + 1 + random.nextInt(processCount - 1)) % processCount;
            double arrival = message + delayScale * Math.abs(random.nextGaussian());
            if (eventAtEveryStep) {
                steps.add(new Step(message, Action.EVENT, from, from, message));
            }
            steps.add(new Step(message, Action.SEND, from, to, message));
            steps.add(new Step(arrival, Action.RECEIVE, to, from, message));
            if (eventAtEveryStep) {
                steps.add(new Step(arrival, Action.EVENT, to, to, message));
            }
        }
    }

    /** Adds a relevant event on a random process. */
    void addEventAt(double time) {
        int process = random.nextInt(processes.size());
        steps.add(new Step(time, Action.EVENT, process, process, -1));
    }

    Cost replay(Protocol protocol) {
        // Stable, so steps at one time stay in the order in which they were added.
        steps.sort(Comparator.comparingDouble(Step::time));
        List<PredecessorTracker> trackers = processes.stream()
                .map(self -> PredecessorTracker.create(protocol, processes, self))
                .toList();
        TripleCodec codec = new TripleCodec(protocol, processes);
        Map<Integer, byte[]> inFlight = new HashMap<>();
        long triples = 0;
        long bytes = 0;
        long digest = 0;
        for (Step step : steps) {
            PredecessorTracker tracker = trackers.get(step.process());
            MemberId peer = processes.get(step.peer());
            switch (step.action()) {
                case EVENT -> {
                    Event event = tracker.event();
                    digest = 31 * digest + Objects.hash(event.time(), event.predecessors());
                }
                case SEND -> {
                    byte[] carried = tracker.onSend(peer);
                    inFlight.put(step.message(), carried);
                    triples +=
                            codec.decode(step.process(), step.peer(), carried).size();
                    bytes += carried.length;
                }
                case RECEIVE -> tracker.onReceive(peer, Objects.requireNonNull(inFlight.remove(step.message())));
            }
        }
        return new Cost(triples, bytes, digest);
    }
}
