package dev.hasse.time;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** An execution whose causal order is plain reachability, so that it owes nothing to vector time. */
final class Execution {
    private final List<EventId> ids = new ArrayList<>();
    private final List<BitSet> pasts = new ArrayList<>();
    private final Map<EventId, Integer> indexes = new HashMap<>();
    private final Map<Integer, Integer> latest = new HashMap<>();
    private final List<Event> events = new ArrayList<>();

    static MemberId member(int process) {
        return new MemberId(String.valueOf((char) ('a' + process)), 1);
    }

    /** Reads a vector such as "210". */
    static VectorTime vector(String digits) {
        Map<MemberId, Long> entries = new HashMap<>();
        for (int i = 0; i < digits.length(); i++) {
            entries.put(member(i), (long) (digits.charAt(i) - '0'));
        }
        return VectorTime.of(entries);
    }

    static Execution random(Random random) {
        Execution execution = new Execution();
        int processes = 1 + random.nextInt(5);
        double chanceOfReceiving = random.nextDouble();
        for (int size = 0, total = 1 + random.nextInt(30); size < total; size++) {
            boolean receives = size > 0 && random.nextDouble() < chanceOfReceiving;
            execution.add(random.nextInt(processes), receives ? size - 1 - random.nextInt(Math.min(size, 6)) : -1);
        }
        return execution;
    }

    /** Reads "e s1 | r1": processes apart by bars; e is local, s1 and r1 send and receive message 1. */
    static Execution parse(String script) {
        List<List<String>> remaining = new ArrayList<>();
        for (String process : script.split("\\|", -1)) {
            remaining.add(new ArrayList<>(List.of(process.strip().split(" ", -1))));
        }
        Execution execution = new Execution();
        Map<String, Integer> sends = new HashMap<>();
        for (int turn = 0; remaining.stream().anyMatch(steps -> !steps.isEmpty()); turn++) {
            int process = turn % remaining.size();
            List<String> steps = remaining.get(process);
            if (!steps.isEmpty()) {
                String step = steps.get(0);
                Integer cause = step.startsWith("r") ? sends.get("s" + step.substring(1)) : Integer.valueOf(-1);
                if (cause != null) {
                    sends.put(steps.remove(0), execution.events.size());
                    execution.add(process, cause);
                }
            }
        }
        return execution;
    }

    private void add(int process, int cause) {
        int previous = latest.getOrDefault(process, -1);
        BitSet past = new BitSet();
        for (int parent : new int[] {previous, cause}) {
            if (parent >= 0) {
                past.or(pasts.get(parent));
                past.set(parent);
            }
        }
        EventId id = new EventId(
                member(process), previous < 0 ? 1 : ids.get(previous).sequence() + 1);
        Map<MemberId, Long> time = new HashMap<>(Map.of(id.member(), 1L));
        Set<EventId> immediate = new HashSet<>();
        past.stream().forEach(earlier -> {
            time.merge(ids.get(earlier).member(), 1L, Long::sum);
            if (past.stream().noneMatch(between -> pasts.get(between).get(earlier))) {
                immediate.add(ids.get(earlier));
            }
        });
        latest.put(process, ids.size());
        indexes.put(id, ids.size());
        ids.add(id);
        pasts.add(past);
        events.add(Event.of(id, VectorTime.of(time), immediate));
    }

    List<Event> events() {
        return events;
    }

    /** Looks up an event such as "b2". */
    Event event(String name) {
        return events.get(indexes.get(new EventId(member(name.charAt(0) - 'a'), Long.parseLong(name.substring(1)))));
    }

    List<Event> events(String names) {
        return List.of(names.split(" ", -1)).stream().map(this::event).toList();
    }

    AbstractEvent set(String names) {
        return AbstractEvent.of(events(names));
    }

    Definitions definitions() {
        return new Definitions((a, b) -> pasts.get(indexes.get(b.id())).get(indexes.get(a.id())));
    }
}
