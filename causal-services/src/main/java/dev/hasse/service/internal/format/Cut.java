package dev.hasse.service.internal.format;

import dev.hasse.time.EventId;
import java.util.ArrayList;
import java.util.List;

/**
 * A causal cut, named by its latest events. It grows with the number of concurrent senders, and not with the number of
 * members that have come and gone.
 */
public record Cut(int epoch, List<EventId> events) {
    public static final Cut EMPTY = new Cut(0, List.of());

    public static Cut of(Entry entry) {
        return EMPTY.plus(entry);
    }

    /** Adds an entry that no event of the cut follows. It comes first in the result. */
    public Cut plus(Entry entry) {
        EventId id = entry.id();
        List<EventId> latest = new ArrayList<>(events.size() + 1);
        latest.add(id);
        for (EventId event : events) {
            if (!event.equals(id) && !entry.follows(epoch, event)) {
                latest.add(event);
            }
        }
        return new Cut(entry.epoch(), latest);
    }
}
