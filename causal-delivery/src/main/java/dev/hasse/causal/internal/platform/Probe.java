package dev.hasse.causal.internal.platform;

import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Observes the steps that carry causality but that the application cannot see. */
public interface Probe {
    Probe NONE = new Probe() {};

    /** How an incarnation came by its state. */
    enum Start {
        FOUNDED,
        SPONSORED,
        RECOVERED
    }

    /** An incarnation begins or resumes here, before its {@code restore} and its first callback. */
    default void onIncarnation(MemberId self, Start start) {}

    /** This member has just stamped an admission or a removal. */
    default void onChangeStamped(EventId event, boolean admission, MemberId subject) {}

    /** A message whose sender waits for room has just been stamped. That sender may wake only much later. */
    default void onBlockedSendStamped(Event event, byte[] payload, @Nullable Set<MemberId> destinations) {}

    /** An admission or a removal has just entered this member's causal past. */
    default void onChangeDelivered(EventId event) {}

    /** This member is capturing its state for a newcomer, between deliveries. */
    default void onStateCaptured(MemberId newcomer) {}
}
