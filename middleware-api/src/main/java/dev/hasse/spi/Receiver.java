package dev.hasse.spi;

/**
 * The protocol's side of an {@link Endpoint}. Except for {@link #wireVersion} and {@link #onFailure}, it is called only
 * on the loop.
 */
public interface Receiver {
    /** Returns the version of the frames' format. A transport with a handshake refuses a peer with another one. */
    int wireVersion();

    /** Takes a frame, and the array that holds it, from the endpoint at that address. */
    void onFrame(String from, byte[] frame);

    /**
     * Learns that bytes of a frame that is not yet whole have arrived from an address. On a slow link they are the only
     * sign that its member is alive. A transport that sees only whole frames never tells it.
     */
    default void onReceiving(String from) {}

    /**
     * Learns that the connection to an address has ended or was refused, so that senders need not wait for its member
     * until it is heard again. It is a hint, and may be told repeatedly, wrongly or not at all.
     */
    default void onDisconnected(String address) {}

    /** Learns that the data lane to an address, which was full, has room again. */
    void onWritable(String address);

    /** Learns one address that a seed stands for. It is the endpoint's own if the seed is itself, however spelled. */
    default void onSeedReached(String seed, String address) {}

    /** Learns why a seed, or one of its addresses, could not be reached, in words for people. */
    default void onSeedFailed(String seed, String reason) {}

    /**
     * Learns that a member may yet be found through an address behind a seed, whatever else has been told of that seed.
     *
     * <p>A newcomer founds no group until the address is {@linkplain #onSeedSettled settled}, or has been pending for
     * as long as it waits for a silent seed. Telling it again does not restart that wait. So a transport whose seeds
     * can stand for several members tells it at each {@link Endpoint#discover}, before the outcomes, and never settles
     * an address whose next answer may differ, such as a load balancer's.
     *
     * @param address any text that tells this part of the seed from its others
     */
    default void onSeedPending(String seed, String address) {}

    /** Learns that an address behind a seed has refused, or that the one member there has been told as reached. */
    default void onSeedSettled(String seed, String address) {}

    /**
     * Tells whether the member is looking for a group to join. While it is, {@link Endpoint#discover} should connect
     * afresh to an address that may lead to several members, which would be a waste at other times.
     */
    default boolean isJoining() {
        return false;
    }

    /**
     * Learns that the endpoint has stopped for a reason other than {@link Endpoint#close}, so that no task will run and
     * no frame will move again.
     *
     * <p>It is called at most once, on any thread, and only after the loop has run its last task. Everything that the
     * loop did happens-before the call, so the receiver may touch state that the loop owned. From then on, and within
     * the call, {@link Endpoint#close} still works and returns at once. It must not block. A receiver that wraps
     * another must forward it, as {@link ForwardingReceiver} does.
     */
    default void onFailure(Throwable cause) {}
}
