package dev.hasse.cli.internal.trace;

import picocli.CommandLine.Command;

/** Groups the commands that read a recorded execution. */
@Command(
        name = "trace",
        description = "Query and draw a recorded execution: Hasse's own, or a ShiViz or GoVector log.",
        subcommands = {
            StatsCommand.class,
            CheckCommand.class,
            RelateCommand.class,
            ViewCommand.class,
            ExportCommand.class
        })
public final class TraceCommand {}
