package dev.hasse.sim.internal.world;

import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Is told what a user of the members would notice, which is far less than the {@link Timeline} holds. */
public interface RunListener {
    RunListener NONE = new RunListener() {};

    /** These members have formed a group, before the first step of a random run. */
    default void onFormed(List<String> hosts) {}

    /** A step of a random run begins. */
    default void onStep(String move, String host) {}

    /** The step has been taken, and the wait after it begins. */
    default void onStepPlayed() {}

    default void onFaultsEnd() {}

    /** A fault, an action or a change of membership, as a sentence. */
    default void onChange(Supplier<String> sentence) {}

    default void onSend(String host, Event event, byte[] payload, @Nullable Set<MemberId> destinations) {}

    default void onMessage(String host, Message message) {}

    /** A member has founded a group, joined one, or recovered from its disk. */
    default void onIncarnation(String host, boolean fromSnapshot) {}

    default void onReset(String host, Reset reset) {}
}
