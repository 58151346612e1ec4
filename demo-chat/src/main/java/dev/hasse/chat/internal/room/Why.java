package dev.hasse.chat.internal.room;

import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Explains a line by its immediate predecessors. It uses timestamps alone, so every member gives the same answer. */
public final class Why {
    private static final int QUOTED_CHARS = 48;

    private final List<Line> lines;

    public Why(Transcript transcript) {
        this.lines = transcript.lines();
    }

    /**
     * Explains the line with that label or full id, or the latest line if the name is empty.
     *
     * @throws IllegalArgumentException if no such line is kept
     */
    public List<String> explain(String name) {
        Line line = find(name)
                .orElseThrow(() -> new IllegalArgumentException(
                        lines.isEmpty()
                                ? "nothing has been said yet"
                                : "there is no line " + name + " here; lines are named like "
                                        + lines.get(lines.size() - 1).label()));
        if (line.event().predecessors().isEmpty()) {
            return List.of(quote(line) + " follows nothing.");
        }
        List<String> answer = new ArrayList<>(List.of(quote(line) + " directly follows:"));
        boolean allAreLines = true;
        for (EventId id : line.event().predecessors().stream().sorted().toList()) {
            Optional<Line> predecessor =
                    forEveryone().filter(other -> other.id().equals(id)).findAny();
            allAreLines &= predecessor.isPresent();
            answer.add("  "
                    + predecessor
                            .map(Why::quote)
                            .orElse(Line.label(id) + " (a join, a leave, a /to line, or a line no longer kept)"));
        }
        List<Line> behind = allAreLines ? List.of() : latestLinesBefore(line);
        if (!behind.isEmpty()) {
            answer.add("The latest lines in its past:");
            behind.forEach(earlier -> answer.add("  " + quote(earlier)));
        }
        return answer;
    }

    private Optional<Line> find(String name) {
        if (name.isEmpty()) {
            return lines.stream().reduce((earlier, later) -> later);
        }
        // A member that restarts counts from 1 again, and its label then means the newer line.
        return lines.stream()
                .filter(line ->
                        line.label().equals(name) || line.id().toString().equals(name))
                .max(Comparator.comparing(Line::id));
    }

    private List<Line> latestLinesBefore(Line line) {
        Map<MemberId, Line> latest = new TreeMap<>();
        forEveryone()
                .filter(other -> line.event().follows(other.id()))
                .forEachOrdered(other -> latest.put(other.id().member(), other));
        return latest.values().stream()
                .filter(one -> latest.values().stream()
                        .noneMatch(other -> other.event().follows(one.id())))
                .toList();
    }

    private Stream<Line> forEveryone() {
        return lines.stream().filter(Line::isForEveryone);
    }

    private static String quote(Line line) {
        return line.label() + " \"" + Texts.shorten(line.text(), QUOTED_CHARS) + "\"";
    }
}
