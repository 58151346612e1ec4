package dev.hasse.sim.internal.shrink;

import dev.hasse.sim.internal.random.RandomRun;
import dev.hasse.sim.internal.random.Scenario;
import dev.hasse.sim.internal.random.Script;
import dev.hasse.sim.internal.world.RunListener;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Explains a script that gave two different runs. */
public final class Determinism {
    private static final int LINE_CHARS = 200;

    private Determinism() {}

    /** Plays the script twice more, and says where the runs part. */
    public static String explain(Scenario scenario, Script script) {
        List<String> one = timeline(scenario, script);
        List<String> other = timeline(scenario, script);
        int same = Arrays.mismatch(one.toArray(), other.toArray());
        String where = same < 0
                ? "Two further runs were alike, so something may be set up only once, or differ only now and then."
                : "Two further runs first differ here:\n    " + at(one, same) + "\n    " + at(other, same);
        return "Seed " + script.seed() + ": the service is not deterministic, for the same seed gave two different"
                + " runs.\n" + where + "\n"
                + "Look for a real clock, randomness other than the action's (UUID.randomUUID), a thread, the order of a"
                + " hash table whose keys have no hashCode of their own, or state that outlives a run: a static field,"
                + " or a variable of the test that beforeEachRun does not clear.";
    }

    private static String at(List<String> lines, int index) {
        return index < lines.size() ? Text.line(lines.get(index).strip(), LINE_CHARS) : "(the run has ended)";
    }

    private static List<String> timeline(Scenario scenario, Script script) {
        List<String> lines = new ArrayList<>();
        new RandomRun(scenario, script)
                // The further lines of an entry may be a stack trace, which shows who called this method.
                .timeline(entry -> lines.add(entry.lines().findFirst().orElse("")))
                .listen(new RunListener() {
                    @Override
                    public void onSend(String host, Event event, byte[] payload, @Nullable Set<MemberId> destinations) {
                        // The timeline shows only the start of a payload.
                        lines.add(host + " sends " + Text.payload(payload) + ", with the hash "
                                + Integer.toHexString(Arrays.hashCode(payload)));
                    }
                })
                .run();
        return lines;
    }
}
