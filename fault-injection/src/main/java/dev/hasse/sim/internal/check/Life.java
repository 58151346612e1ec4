package dev.hasse.sim.internal.check;

import dev.hasse.time.MemberId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One incarnation: its events, and what its application holds. A durable one outlasts its process. */
final class Life {
    final MemberId id;
    final int index;
    final List<Fact> events = new ArrayList<>();

    /** The causal past of all that its listener was handed, or that its snapshot held. */
    Cut seen = new Cut();

    /** What it had seen when it began. */
    Cut start = new Cut();

    /** The most that it had seen in runs that have ended. */
    final Cut seenBefore = new Cut();

    /** What the group must have if this incarnation stays in it: earlier messages that were not handed back. */
    final Cut vouchedFor = new Cut();

    /** The messages of earlier incarnations that it was handed back. */
    final List<Fact> handedBack = new ArrayList<>();

    /** For a message whose callback sent something, the last sequence number that it used. */
    final Map<Fact, Integer> answers = new HashMap<>();

    @Nullable
    History history;

    @Nullable
    Fact admission;

    boolean begun;
    boolean removed;
    boolean durable;
    boolean keepsState;

    /** Its events up to here can no longer be lost in a crash. */
    int firm;

    /** It has restarted, and has not yet shown how many of its provisional events survived. */
    boolean unsure;

    Life(MemberId id, int index) {
        this.id = id;
        this.index = index;
    }

    Fact event(int sequence) {
        return events.get(sequence - 1);
    }

    /** The number of its events that must exist. */
    int certain() {
        return unsure ? firm : events.size();
    }

    /** All that it will never be handed as new. With no state to rebuild, that includes what its earlier runs had. */
    Cut held() {
        if (keepsState || !durable) {
            return seen;
        }
        Cut held = seen.copy();
        held.absorb(seenBefore);
        return held;
    }

    Cut past() {
        Cut past = seen.copy();
        if (certain() > 0) {
            past.absorb(event(certain()).time);
        }
        return past;
    }

    boolean sharesHistoryWith(Life other) {
        return history != null && history.equals(other.history);
    }

    @Override
    public String toString() {
        return id.toString();
    }

    /**
     * All that follows from one founding.
     *
     * @param inherited what the founder's state held from earlier histories
     */
    record History(MemberId founder, Cut inherited) {}
}
