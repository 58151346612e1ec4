package dev.hasse.cli.internal.demo;

import dev.hasse.cli.internal.cluster.Switchboard;
import dev.hasse.trace.Trace;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Stages the {@link Story}, and draws its picture. */
@Command(
        name = "demo",
        description = {
            "Watch three processes survive a slow link, a partition and a crash.",
            "Each claim is checked against what the members print."
        })
public final class DemoCommand implements Callable<Integer> {
    private static final List<String> NAMES = List.of("alice", "bob", "carol");

    @Spec
    CommandSpec spec;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "Make the run's directory here, not among the temporary files.")
    @Nullable
    Path parent;

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path directory = parent == null
                ? Files.createTempDirectory("hasse-demo-")
                : Files.createTempDirectory(Files.createDirectories(parent.toAbsolutePath()), "hasse-demo-");
        PrintWriter out = spec.commandLine().getOut();
        out.println("Three members start as processes, and talk over TCP through the demo's proxies.");
        try (Switchboard links = new Switchboard(NAMES);
                ChatProcess alice = start("alice", links, directory);
                ChatProcess bob = start("bob", links, directory);
                ChatProcess carol = start("carol", links, directory)) {
            Story story = new Story(new Narrator(out), links, alice, bob, carol);
            story.gather();
            story.replyOutrunsQuestion();
            story.partitionHeals();
            story.senderCrashes();
        }
        Path picture = directory.resolve("demo.html");
        Trace.read(NAMES.stream().map(name -> traceOf(name, directory)).toList())
                .writeHtml(picture);
        out.println();
        out.println("Everything held. The picture of this run, beside the members' traces and logs:");
        out.println("   " + picture);
        return ExitCode.OK;
    }

    private static ChatProcess start(String name, Switchboard links, Path directory) throws IOException {
        List<String> flags = new ArrayList<>(List.of("--details", "--room=demo", "--suspect-after=3s"));
        flags.add("--listen=" + links.listenAddress(name));
        flags.add("--advertise=" + links.publicAddress(name));
        flags.add("--record=" + traceOf(name, directory));
        if (!name.equals("alice")) {
            flags.add("--seeds=" + links.publicAddress("alice"));
        }
        return new ChatProcess(name, flags, directory);
    }

    private static Path traceOf(String name, Path directory) {
        return directory.resolve(name + ".jsonl");
    }
}
