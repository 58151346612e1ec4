package dev.hasse.bench.internal.peer;

import java.nio.ByteBuffer;

/** One member of a group, in any of the systems. */
public interface Peer extends AutoCloseable {
    /** Called for each message, the member's own included. Calls for different senders may overlap. */
    interface Listener {
        void onMessage(ByteBuffer payload);
    }

    /** Returns once this member is in a group, which may not be complete yet. */
    void join() throws Exception;

    int viewSize();

    /** Waits as flow control demands. The caller may reuse the array afterwards. */
    void multicast(byte[] payload) throws Exception;

    /** All that this member has written to its connections, framing and control traffic included. */
    long wireBytes();

    @Override
    void close();
}
