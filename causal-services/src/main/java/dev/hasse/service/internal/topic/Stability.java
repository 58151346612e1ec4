package dev.hasse.service.internal.topic;

import dev.hasse.service.internal.format.Entry;
import dev.hasse.time.VectorTime;

/** What every member has. A member that founds the group again treats all of its state so. */
record Stability(int epoch, VectorTime stable) {
    boolean covers(Entry entry) {
        return entry.epoch() < epoch || stable.covers(entry.id());
    }
}
