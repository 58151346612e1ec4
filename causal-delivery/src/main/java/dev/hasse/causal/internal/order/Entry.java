package dev.hasse.causal.internal.order;

import dev.hasse.causal.internal.model.Batch;
import dev.hasse.causal.internal.model.Stamp;

/** A batch in the log. Only a prefix of it may be ordered so far. */
public final class Entry {
    public final Batch batch;
    public final Stamp[] stamps;
    int ordered;

    public Entry(Batch batch, Stamp[] stamps, int ordered) {
        this.batch = batch;
        this.stamps = stamps;
        this.ordered = ordered;
    }

    public int ordered() {
        return ordered;
    }

    public long lastOrdered() {
        return batch.first + ordered - 1;
    }

    boolean isWhole() {
        return ordered == batch.count();
    }
}
