package dev.hasse.soak.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/**
 * Judges a run by the members' output alone, and uses nothing of the library. Safety is checked as lines arrive; {@link
 * #whyUnsettled} checks what must hold once the faults and the load have stopped. Thread-safe.
 */
final class Referee {
    private static final int KEPT_VIOLATIONS = 10;

    private final List<Run> runs = new ArrayList<>();
    private final Set<String> durableNames;
    private final Map<String, Map<Long, Long>> digests = new HashMap<>();
    private final Map<String, Long> durableThrough = new HashMap<>();
    private final Map<String, List<Long>> handedBack = new HashMap<>();
    private final Set<String> beyondHandingBack = new HashSet<>();
    private final List<String> resetReasons = new ArrayList<>();
    private final List<String> violations = new ArrayList<>();
    private long deliveries;

    Referee(Set<String> durableNames) {
        this.durableNames = durableNames;
    }

    enum Fate {
        RUNNING,
        CLOSED,
        KILLED
    }

    /** One process's output. */
    final class Run {
        private final String name;
        private final Map<String, Tally> tallies = new TreeMap<>();
        private final Map<String, Long> sentThrough = new HashMap<>();
        private Fate fate = Fate.RUNNING;

        private Run(String name) {
            this.name = name;
        }

        void onLine(String[] words) {
            synchronized (Referee.this) {
                switch (words[0]) {
                    case "deliver" ->
                        onDelivery(words[1], Long.parseLong(words[2]), Long.parseLong(words[3]), words[4]);
                    case "restore" -> onRestore(words[1]);
                    case "sent" -> sentThrough.put(words[1], Long.parseLong(words[2]));
                    case "durable" -> durableThrough.merge(words[1], Long.parseLong(words[2]), Math::max);
                    case "reset" -> onReset(words[1], Boolean.parseBoolean(words[2]), words[3], words[4]);
                    default -> violation(name + " printed: " + String.join(" ", words));
                }
            }
        }

        void ended(Fate fate) {
            synchronized (Referee.this) {
                this.fate = fate;
            }
        }

        private void onDelivery(String sender, long number, long nonce, String seen) {
            deliveries++;
            long before = count(sender);
            if (number != before + 1) {
                violation("P1: " + name + " delivered " + sender + "'s message " + number + " after its " + before);
            }
            for (String[] cause : Fields.entries(seen)) {
                if (count(cause[0]) < Long.parseLong(cause[1])) {
                    violation("P2: " + name + " delivered " + sender + "'s message " + number + " without " + cause[0]
                            + "'s " + cause[1]);
                }
            }
            hold(sender, tallies.getOrDefault(sender, Tally.NONE).plus(nonce));
        }

        private void onRestore(String state) {
            tallies.clear();
            for (String[] entry : Fields.entries(state)) {
                hold(entry[0], new Tally(Long.parseLong(entry[1]), Long.parseLong(entry[2])));
            }
        }

        private void onReset(String previous, boolean complete, String numbers, String reason) {
            resetReasons.add(reason);
            handedBack.put(
                    previous, Fields.items(numbers).stream().map(Long::valueOf).toList());
            if (!complete) {
                beyondHandingBack.add(previous);
            }
        }

        private void hold(String sender, Tally tally) {
            tallies.put(sender, tally);
            Long known = digests.computeIfAbsent(sender, unused -> new HashMap<>())
                    .putIfAbsent(tally.count(), tally.digest());
            if (known != null && known != tally.digest()) {
                violation("P1: " + sender + "'s first " + tally.count() + " messages at " + name
                        + " differ from those seen before");
            }
            if (durableNames.contains(sender.substring(0, sender.lastIndexOf('@')))) {
                durableThrough.merge(sender, tally.count(), Math::max);
            }
        }

        private long count(String sender) {
            return tallies.getOrDefault(sender, Tally.NONE).count();
        }
    }

    synchronized Run newRun(String name) {
        Run run = new Run(name);
        runs.add(run);
        return run;
    }

    synchronized void violation(String description) {
        if (violations.size() < KEPT_VIOLATIONS) {
            violations.add(description);
        }
    }

    synchronized List<String> violations() {
        return List.copyOf(violations);
    }

    synchronized long deliveries() {
        return deliveries;
    }

    /** Returns how many messages were seen by any member, of the senders whose ids start like this. */
    synchronized long messages(String senderPrefix) {
        return digests.entrySet().stream()
                .filter(sender -> sender.getKey().startsWith(senderPrefix))
                .mapToLong(sender -> sender.getValue().size())
                .sum();
    }

    synchronized long handedBackMessages() {
        return handedBack.values().stream().mapToLong(List::size).sum();
    }

    synchronized List<String> resetReasons() {
        return List.copyOf(resetReasons);
    }

    /** Says what is still missing for the running members to agree, with nothing lost that was promised. */
    synchronized Optional<String> whyUnsettled() {
        List<Run> running =
                runs.stream().filter(run -> run.fate == Fate.RUNNING).toList();
        Run first = running.get(0);
        for (Run other : running) {
            if (!other.tallies.equals(first.tallies)) {
                return Optional.of(
                        "P3: " + first.name + " has " + first.tallies + ", but " + other.name + " " + other.tallies);
            }
        }
        Map<String, Long> owed = new TreeMap<>(durableThrough);
        runs.stream()
                .filter(run -> run.fate != Fate.KILLED)
                .forEach(run -> run.sentThrough.forEach((sender, number) -> owed.merge(sender, number, Math::max)));
        handedBack.keySet().forEach(sender -> owed.putIfAbsent(sender, 0L));
        owed.keySet().removeAll(beyondHandingBack);
        for (Map.Entry<String, Long> debt : owed.entrySet()) {
            String sender = debt.getKey();
            long accounted = first.count(sender);
            for (long number : handedBack.getOrDefault(sender, List.of())) {
                if (number != ++accounted) {
                    return Optional.of("P6: the group has " + first.count(sender) + " messages of " + sender
                            + ", which was handed back " + handedBack.get(sender));
                }
            }
            if (accounted < debt.getValue()) {
                return Optional.of("P6: " + sender + "'s messages after " + accounted + ", up to " + debt.getValue()
                        + ", were neither delivered nor handed back");
            }
        }
        return Optional.empty();
    }
}
