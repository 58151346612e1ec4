package dev.hasse.chat.internal.room;

import dev.hasse.time.AbstractEvent;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The latest lines, and a summary of each thread that outlives them. Thread-safe. */
final class History {
    static final int MAX_LINES = 10_000;
    static final long MAX_CHARS = 32 << 20;
    static final int MAX_THREADS = 1_000;

    private final Deque<Line> lines = new ArrayDeque<>();
    private final Map<String, AbstractEvent> threads = new LinkedHashMap<>();
    private long chars;

    synchronized void add(Line line) {
        keep(line);
        // A line that some members never see must not count, or they would relate the threads differently.
        if (!line.thread().isEmpty() && line.isForEveryone()) {
            AbstractEvent added = AbstractEvent.of(List.of(line.event()));
            AbstractEvent earlier = threads.remove(line.thread());
            threads.put(line.thread(), earlier == null ? added : earlier.union(added));
            if (threads.size() > MAX_THREADS) {
                threads.remove(threads.keySet().iterator().next());
            }
        }
    }

    synchronized Transcript transcript() {
        return new Transcript(List.copyOf(lines), new LinkedHashMap<>(threads));
    }

    synchronized void replaceWith(Transcript transcript) {
        lines.clear();
        chars = 0;
        transcript.lines().forEach(this::keep);
        threads.clear();
        threads.putAll(transcript.threads());
    }

    private void keep(Line line) {
        lines.addLast(line);
        chars += line.text().length();
        while (lines.size() > MAX_LINES || (chars > MAX_CHARS && lines.size() > 1)) {
            chars -= lines.removeFirst().text().length();
        }
    }
}
