package dev.hasse.netty.internal;

import dev.hasse.spi.Receiver;
import io.netty.channel.EventLoop;
import java.net.InetSocketAddress;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The objects that the classes of one endpoint share.
 *
 * @param loop runs the receiver's callbacks and the protocol's tasks; it stops when closing starts
 * @param eventLoop the thread under {@code loop}, for work that must continue while closing drains the sockets
 */
record EndpointContext(
        Hello hello,
        Receiver receiver,
        NettyLoop loop,
        EventLoop eventLoop,
        Sockets sockets,
        PeerLog log,
        NettyLimits limits,
        BooleanSupplier sharesPort) {

    String address() {
        return hello.address();
    }

    /** Like {@link Sockets#dial}, with this endpoint's hello. */
    @Nullable
    Handshake dial(InetSocketAddress remote, String target, Handshake.Listener listener) {
        return sockets.dial(remote, new Handshake.Fixed(hello.dialling(target), sharesPort.getAsBoolean()), listener);
    }

    boolean isSelf(Hello peer) {
        return peer.instance() == hello.instance();
    }
}
