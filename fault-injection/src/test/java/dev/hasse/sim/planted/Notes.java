package dev.hasse.sim.planted;

import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.sim.Exploration;
import dev.hasse.time.EventId;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * A note whose concurrent versions stay side by side. With the bug, a write that a reset hands back is sent again as it
 * was, and so replaces versions that its author never saw. The members still agree, so only a final check shows it.
 */
final class Notes extends TextService {
    private final boolean buggy;
    private final Map<EventId, String> versions = new TreeMap<>();

    private Notes(boolean buggy) {
        this.buggy = buggy;
    }

    static Exploration<Notes> exploration(boolean buggy) {
        Set<String> seenByAnAuthor = new HashSet<>();
        return Exploration.of(member -> start(new Notes(buggy), member))
                .beforeEachRun(simulation -> seenByAnAuthor.clear())
                .request("write", (notes, random) -> notes.write("draft" + random.nextInt(1_000_000), seenByAnAuthor))
                .converges(notes -> List.copyOf(notes.versions.values()))
                .finalCheck(
                        "a confirmed version is replaced only by an author who saw it",
                        ending -> !ending.confirmationsHold()
                                || ending.answers("write", String.class).stream()
                                        .filter(version -> !seenByAnAuthor.contains(version))
                                        .allMatch(version -> ending.members().values().stream()
                                                .allMatch(notes -> notes.versions.containsValue(version))));
    }

    private CompletableFuture<String> write(String version, Set<String> seen) {
        return group.submit(() -> {
                    seen.addAll(versions.values());
                    return send("replace " + version);
                })
                .thenCompose(event -> group.whenReplicated(event.id()))
                .thenApply(confirmed -> version);
    }

    @Override
    public void onMessage(Message message) {
        String[] words = words(message.text());
        if (words[0].equals("replace")) {
            versions.keySet().removeIf(message.event()::follows);
        }
        versions.put(message.event().id(), words[1]);
    }

    @Override
    public void onReset(Reset reset) {
        reset.undelivered().forEach(lost -> send(buggy ? lost.text() : "add " + words(lost.text())[1]));
    }

    @Override
    List<String> save() {
        return versions.entrySet().stream()
                .map(version -> version.getKey() + " " + version.getValue())
                .toList();
    }

    @Override
    void load(List<String[]> lines) {
        versions.clear();
        lines.forEach(words -> versions.put(EventId.parse(words[0]), words[1]));
    }
}
