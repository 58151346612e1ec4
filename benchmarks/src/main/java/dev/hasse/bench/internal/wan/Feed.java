package dev.hasse.bench.internal.wan;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;

/** A contender: it takes messages from the first member to all the others, through a relay. */
interface Feed extends AutoCloseable {
    /** Starts the members. The receivers are the listeners of the second member and those after it. */
    void connect(Relay relay, List<? extends Consumer<ByteBuffer>> receivers) throws Exception;

    /** Waits for room until the thread is interrupted. The caller may reuse the array afterwards. */
    void send(byte[] payload) throws Exception;

    /** How often one member has taken another for unreachable. */
    long suspicions();

    /** Whether a member was evicted and has rejoined, so that it may rightly have missed messages. */
    boolean wasReset();

    /** Does not wait for what is still under way. */
    @Override
    void close();
}
