package dev.hasse.trace;

import dev.hasse.time.Relation;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A random run of processes that pass messages, and an oracle that answers from the definitions alone. */
final class RandomRun {
    /** An event, with the numbers of all events that it follows. */
    record Step(int number, int host, int sequence, BitSet past) {
        String name() {
            return "h" + host + ":" + sequence;
        }

        boolean before(Step other) {
            return other.past.get(number);
        }

        boolean atMost(Step other) {
            return number == other.number || before(other);
        }
    }

    final Random random;
    final int hosts;
    final List<Step> steps = new ArrayList<>();

    RandomRun(long seed, int maxHosts, int maxEvents) {
        random = new Random(seed * 0x9E3779B97F4A7C15L);
        hosts = 1 + random.nextInt(maxHosts);
        double chattiness = random.nextDouble();
        for (int number = 0, count = hosts + random.nextInt(maxEvents - hosts + 1); number < count; number++) {
            int host = number < hosts ? number : random.nextInt(hosts);
            List<Step> own = on(host);
            List<Step> causes = new ArrayList<>(own.subList(Math.max(0, own.size() - 1), own.size()));
            while (number > 0 && causes.size() < 4 && random.nextDouble() < chattiness) {
                causes.add(steps.get(random.nextInt(number)));
            }
            BitSet past = new BitSet();
            for (Step cause : causes) {
                past.or(cause.past);
                past.set(cause.number);
            }
            steps.add(new Step(number, host, own.size() + 1, past));
        }
    }

    List<Step> on(int host) {
        return where(step -> step.host == host);
    }

    List<Step> where(Predicate<Step> test) {
        return steps.stream().filter(test).toList();
    }

    List<Integer> countPerHost(Predicate<Step> test) {
        return IntStream.range(0, hosts)
                .mapToObj(host -> (int) on(host).stream().filter(test).count())
                .toList();
    }

    List<Integer> time(Step step) {
        return countPerHost(other -> other.atMost(step));
    }

    static boolean covers(List<Step> among, Step a, Step b) {
        return a.before(b) && among.stream().noneMatch(between -> a.before(between) && between.before(b));
    }

    List<Step> randomSet() {
        double share = random.nextDouble() * 0.4;
        Step certain = steps.get(random.nextInt(steps.size()));
        return where(step -> step.equals(certain) || random.nextDouble() < share);
    }

    static boolean holds(Relation relation, List<Step> xs, List<Step> ys) {
        return switch (relation) {
            case ALL_BEFORE_ALL -> xs.stream().allMatch(x -> ys.stream().allMatch(x::before));
            case EACH_BEFORE_SOME -> xs.stream().allMatch(x -> ys.stream().anyMatch(x::before));
            case ALL_BEFORE_ONE -> ys.stream().anyMatch(y -> xs.stream().allMatch(x -> x.before(y)));
            case ONE_BEFORE_ALL -> xs.stream().anyMatch(x -> ys.stream().allMatch(x::before));
            case SOME_BEFORE_EACH -> ys.stream().allMatch(y -> xs.stream().anyMatch(x -> x.before(y)));
            case SOME_BEFORE_SOME -> xs.stream().anyMatch(x -> ys.stream().anyMatch(x::before));
        };
    }

    static String clock(List<Integer> time) {
        return IntStream.range(0, time.size())
                .mapToObj(host -> "\"h" + host + "\":" + time.get(host))
                .collect(Collectors.joining(",", "{", "}"));
    }

    /** A clock-first log, in random order. */
    String log() {
        return shuffled(steps).stream()
                .map(step -> "h" + step.host + " " + clock(time(step)) + "\nstep " + step.number + "\n")
                .collect(Collectors.joining());
    }

    /** JSON Lines of some events, in random order, without a header. */
    String jsonLines(List<Step> recorded, boolean withTimes) {
        StringBuilder lines = new StringBuilder();
        for (Step step : shuffled(recorded)) {
            lines.append("{\"id\":\"")
                    .append(step.name())
                    .append("\",\"text\":\"step ")
                    .append(step.number)
                    .append('"');
            if (withTimes) lines.append(",\"time\":").append(clock(time(step)));
            lines.append(where(other -> covers(steps, other, step)).stream()
                    .map(other -> '"' + other.name() + '"')
                    .collect(Collectors.joining(",", ",\"predecessors\":[", "]}\n")));
        }
        return lines.toString();
    }

    private List<Step> shuffled(List<Step> some) {
        List<Step> copy = new ArrayList<>(some);
        Collections.shuffle(copy, random);
        return copy;
    }

    static List<String> names(List<Step> some) {
        return some.stream().map(Step::name).toList();
    }
}
