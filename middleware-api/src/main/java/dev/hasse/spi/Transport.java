package dev.hasse.spi;

/**
 * Moves opaque frames between addresses, and lends the protocol its loop. It may lose, repeat or reorder frames, but
 * never alters one. One transport may open any number of endpoints.
 */
@FunctionalInterface
public interface Transport {
    /**
     * Opens an endpoint that exchanges frames with the endpoints of the same group name. It may block, and the receiver
     * may be called before it returns.
     *
     * @throws dev.hasse.HasseException if it cannot, for instance because the port is taken
     */
    Endpoint open(String group, Receiver receiver);
}
