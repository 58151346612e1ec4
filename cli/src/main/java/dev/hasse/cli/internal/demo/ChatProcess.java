package dev.hasse.cli.internal.demo;

import dev.hasse.HasseException;
import dev.hasse.cli.internal.Hasse;
import dev.hasse.cli.internal.cluster.JavaProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** A running {@code hasse chat --json}, known only by what it prints. */
public final class ChatProcess implements AutoCloseable {
    static final Duration PATIENCE = Duration.ofSeconds(45);
    private static final long LIVENESS_MILLIS = 100;

    private final String name;
    private final Path log;
    private final List<Happening> output = new ArrayList<>();
    private final JavaProcess process;

    /** Starts a member, whose log goes to a file of its name in the directory. */
    public ChatProcess(String name, List<String> flags, Path directory) throws IOException {
        this.name = name;
        this.log = directory.resolve(name + ".log");
        List<String> arguments = new ArrayList<>(List.of("chat", "--json", "--name", name));
        arguments.addAll(flags);
        this.process = new JavaProcess(Hasse.class, arguments, this::onOutput, log);
    }

    public String name() {
        return name;
    }

    public JavaProcess process() {
        return process;
    }

    public synchronized List<Happening> output() {
        return List.copyOf(output);
    }

    /** Returns the texts of the lines that it has shown, in order. */
    public List<String> shown() {
        return output().stream()
                .filter(happening -> happening.is("message"))
                .map(message -> message.get("text"))
                .toList();
    }

    /** Types a line, and returns it as the member itself printed it. */
    public Happening say(String text) throws IOException, InterruptedException {
        process.type(text);
        return awaitLine(text);
    }

    public Happening awaitLine(String text) throws IOException, InterruptedException {
        return await(
                "show \"" + text + "\"",
                happening -> happening.is("message") && happening.get("text").equals(text));
    }

    /** Waits until its latest happening of a type, "view" or "unreachable", lists just these members. */
    public void awaitMembers(String type, String... members) throws IOException, InterruptedException {
        awaitPresent(
                "print " + type + " " + List.of(members),
                () -> output.stream()
                        .filter(happening -> happening.is(type))
                        .map(happening -> happening.all("members"))
                        .reduce((earlier, later) -> later)
                        .or(() -> Optional.of(List.of()))
                        .filter(List.of(members)::equals));
    }

    /** Throws {@link HasseException} if the member ends first, or takes far too long. */
    public Happening await(String expectation, Predicate<Happening> test) throws IOException, InterruptedException {
        return awaitPresent(expectation, () -> output.stream().filter(test).findFirst());
    }

    /** Ends its input, and returns its exit status. */
    public int finish() throws IOException, InterruptedException {
        process.endInput();
        return process.awaitExit(PATIENCE);
    }

    public String log() throws IOException {
        return Files.readString(log);
    }

    @Override
    public void close() {
        process.close();
    }

    private synchronized <T> T awaitPresent(String expectation, Supplier<Optional<T>> search)
            throws IOException, InterruptedException {
        long start = System.nanoTime();
        boolean alive = true;
        Optional<T> found = search.get();
        while (found.isEmpty()) {
            if (!alive || System.nanoTime() - start > PATIENCE.toNanos()) {
                String outcome = alive ? "did not within " + PATIENCE.toSeconds() + " s" : "ended";
                throw new HasseException(
                        name + " was expected to " + expectation + ", but " + outcome + ". Its log:\n" + log());
            }
            alive = process.isAlive();
            wait(LIVENESS_MILLIS);
            found = search.get();
        }
        return found.get();
    }

    private synchronized void onOutput(String line) {
        output.add(Happening.parse(line));
        notifyAll();
    }
}
