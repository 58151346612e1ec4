package dev.hasse.bench.internal.ipt;

import dev.hasse.bench.internal.Case;
import dev.hasse.bench.internal.Context;
import dev.hasse.bench.internal.Table;
import dev.hasse.bench.internal.ipt.Schedule.Cost;
import dev.hasse.tracking.PredecessorTracker.Protocol;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Random;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        name = "ipt",
        description = "Triples and bytes that the predecessor trackers carry, beside the figures of their paper.",
        showDefaultValues = true,
        sortOptions = false)
public final class IptCase implements Case {
    /** With the savings that Anceaume, Hélary and Raynal report for 10 processes. */
    private enum Scenario {
        UNIFORM("plot only", "plot only"),
        BURST("45%", "50%"),
        RARE("92%", "92%"),
        WORST("at start-up only", "at start-up only");

        private final String ipt2;
        private final String ipt3;

        Scenario(String ipt2, String ipt3) {
            this.ipt2 = ipt2;
            this.ipt3 = ipt3;
        }

        String paperSaving(Protocol protocol) {
            return switch (protocol) {
                case IPT1 -> "baseline";
                case IPT2 -> ipt2;
                case IPT3 -> ipt3;
            };
        }
    }

    @Spec
    @SuppressWarnings("NullAway.Init")
    CommandSpec spec;

    @Option(names = "--processes", description = "2 to 256.")
    int processes = 10;

    @Option(names = "--messages", description = "In each run, one per unit of time; up to 1,000,000.")
    int messages = 10_000;

    @Option(names = "--delay", description = "A message takes this times |N(0,1)| units of time; up to 1,000.")
    double delay = 10;

    @Option(names = "--uniform-rate", description = "Uniform: the chance of a relevant event per send.")
    double uniformRate = 0.1;

    @Option(names = "--burst-events", description = "Burst: relevant events in the first hundredth of the run.")
    int burstEvents = 100;

    @Option(names = "--rare-events", description = "Rare: relevant events around a third of the run.")
    int rareEvents = 2;

    @Option(names = "--runs", description = "Of each scenario; up to 1,000.")
    int runs = 5;

    @Option(names = "--seed", description = "The same seed gives the same figures.")
    long seed = 1;

    @Override
    public List<Table> run(Context context) {
        checkRange("--processes", processes, 2, 256);
        checkRange("--messages", messages, 1, 1_000_000);
        checkRange("--delay", delay, 0, 1000);
        checkRange("--uniform-rate", uniformRate, 0, 1);
        checkRange("--burst-events", burstEvents, 0, 1_000_000);
        checkRange("--rare-events", rareEvents, 0, 1_000_000);
        checkRange("--runs", runs, 1, 1000);
        int sends = context.quick() ? Math.min(messages, 200) : messages;
        Table table = new Table(
                "Carried per message: %d processes, %d runs of %d messages; saving is of IPT1's triples"
                        .formatted(processes, runs, sends),
                "scenario",
                "protocol",
                "triples",
                "bytes",
                "saving_percent",
                "least_percent",
                "most_percent",
                "paper_saving");
        for (Scenario scenario : Scenario.values()) {
            String name = scenario.name().toLowerCase(Locale.ROOT);
            context.progress(name);
            measure(scenario, sends).forEach((protocol, costs) -> {
                LongSummaryStatistics triples =
                        costs.stream().mapToLong(Cost::triples).summaryStatistics();
                double onePercent = 0.01 * sends * processes;
                table.row(
                        name,
                        protocol.name(),
                        triples.getAverage() / sends,
                        costs.stream().mapToLong(Cost::bytes).average().orElseThrow() / sends,
                        100 - triples.getAverage() / onePercent,
                        100 - (double) triples.getMax() / onePercent,
                        100 - (double) triples.getMin() / onePercent,
                        scenario.paperSaving(protocol));
            });
        }
        return List.of(table);
    }

    private Map<Protocol, List<Cost>> measure(Scenario scenario, int sends) {
        Map<Protocol, List<Cost>> costs = new EnumMap<>(Protocol.class);
        Random random = new Random(seed);
        for (int run = 0; run < runs; run++) {
            Schedule schedule = schedule(scenario, sends, random);
            Cost baseline = schedule.replay(Protocol.IPT1);
            for (Protocol protocol : Protocol.values()) {
                Cost cost = protocol == Protocol.IPT1 ? baseline : schedule.replay(protocol);
                if (cost.digest() != baseline.digest()) {
                    throw new IllegalStateException(protocol + " and IPT1 gave different events in " + scenario);
                }
                costs.computeIfAbsent(protocol, key -> new ArrayList<>()).add(cost);
            }
        }
        return costs;
    }

    private Schedule schedule(Scenario scenario, int sends, Random random) {
        Schedule schedule = new Schedule(processes, sends, delay, scenario == Scenario.WORST, random);
        switch (scenario) {
            case UNIFORM -> {
                for (int time = 0; time < sends; time++) {
                    if (random.nextDouble() < uniformRate) {
                        schedule.addEventAt(time);
                    }
                }
            }
            case BURST -> random.doubles(burstEvents, 0, sends / 100.0).forEach(schedule::addEventAt);
            case RARE -> {
                for (int i = 0; i < rareEvents; i++) {
                    schedule.addEventAt(random.nextGaussian(sends / 3.0, sends / 10.0));
                }
            }
            case WORST -> {}
        }
        return schedule;
    }

    private void checkRange(String option, double value, int least, int most) {
        if (!(value >= least && value <= most)) {
            throw new ParameterException(spec.commandLine(), option + " must be from " + least + " to " + most);
        }
    }
}
