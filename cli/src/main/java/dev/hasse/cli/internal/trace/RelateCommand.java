package dev.hasse.cli.internal.trace;

import dev.hasse.trace.EventSet;
import dev.hasse.trace.Execution;
import dev.hasse.trace.Trace;
import dev.hasse.trace.internal.Printable;
import java.io.IOException;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "relate",
        description = "Say how two sets of events are related, and which events show it.",
        footerHeading = "%n",
        footer = "A SELECTOR is host, host:n, host:from-to, /regex/ on the text, or a comma-separated list of these.")
final class RelateCommand extends ReadingCommand {
    private static final int MAX_GROUPS = 2000;

    @Option(names = "--x", order = 1, paramLabel = "SELECTOR", description = "The first set.")
    private @Nullable String x;

    @Option(names = "--y", order = 2, paramLabel = "SELECTOR", description = "The second set.")
    private @Nullable String y;

    @Option(
            names = "--group-by",
            order = 3,
            paramLabel = "REGEX",
            description = "Instead, group events by the first group, or the match, of this in their text, and give the"
                    + " strongest relations of every pair of groups.")
    private @Nullable String groupBy;

    @Override
    void validate() {
        boolean valid = groupBy == null ? x != null && y != null : x == null && y == null;
        if (!valid) throw badUsage("give either --x and --y, or --group-by");
    }

    @Override
    void run(Trace trace) throws IOException {
        int count = trace.executions().size();
        if (count > 1) {
            throw badUsage(
                    "the trace has " + count + " executions: choose one with --execution, from 0 to " + (count - 1));
        }
        Execution execution = trace.executions().get(0);
        if (x != null && y != null) {
            PairReport report = new PairReport(select(execution, "--x", x), select(execution, "--y", y));
            if (json) JsonOutput.print(out(), report);
            else report.print(out());
        } else if (groupBy != null) {
            GroupReport report = new GroupReport(groups(execution, groupBy));
            if (json) JsonOutput.print(out(), report);
            else report.print(out());
        }
    }

    private EventSet select(Execution execution, String option, String selector) {
        return asUsage(option, () -> execution.select(selector));
    }

    private Map<String, EventSet> groups(Execution execution, String regex) {
        Map<String, EventSet> groups = asUsage("--group-by", () -> execution.groupBy(regex));
        if (groups.isEmpty()) throw badUsage("--group-by: no event's text matches " + regex);
        if (groups.size() > MAX_GROUPS) {
            throw badUsage("--group-by makes " + Printable.count(groups.size(), "group") + ", and the limit is "
                    + Printable.count(MAX_GROUPS, "group") + ". Use a narrower regex.");
        }
        return groups;
    }
}
