package dev.hasse.service.internal.data;

import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;

/** The cells that may hold an event, queued by its sender, so that stability never scans the data. */
final class UnstableCells {
    record Mark(EventId event, Address address) {}

    private final Map<MemberId, Deque<Mark>> bySender = new LinkedHashMap<>();

    /** Each sender's events must come in order. */
    void add(Mark mark) {
        bySender.computeIfAbsent(mark.event().member(), sender -> new ArrayDeque<>())
                .add(mark);
    }

    void clear() {
        bySender.clear();
    }

    /** Returns the tables without the events that are stable. */
    Tables stabilise(Tables tables, Predicate<EventId> isStable) {
        Tables result = tables;
        for (Deque<Mark> queue : bySender.values()) {
            while (!queue.isEmpty() && isStable.test(queue.getFirst().event())) {
                result = result.update(
                        queue.removeFirst().address(),
                        cell -> Cells.stabilise(cell, event -> isStable.test(event.id())));
            }
        }
        bySender.values().removeIf(Deque::isEmpty);
        return result;
    }
}
