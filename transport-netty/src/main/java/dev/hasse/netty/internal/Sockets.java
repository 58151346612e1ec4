package dev.hasse.netty.internal;

import static java.util.Objects.requireNonNull;

import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.socket.SocketChannel;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** Resolves names, sets up dialled and accepted sockets, and starts their handshakes. It tracks all open sockets. */
@SuppressWarnings("FutureReturnValueIgnored") // Listeners handle the results.
final class Sockets {
    private final NettySettings settings;
    private final EndpointThreads threads;
    private final Set<Channel> open = new HashSet<>();
    private boolean closed;

    Sockets(NettySettings settings, EndpointThreads threads) {
        this.settings = settings;
        this.threads = threads;
    }

    /** Closes now. Closing through the TLS handler would wait on a peer that has stopped reading. */
    static void abort(Channel channel) {
        ChannelHandlerContext first = channel.pipeline().firstContext();
        if (first == null) {
            channel.close();
        } else {
            first.close();
        }
    }

    /**
     * Passes the host's addresses to {@code then}: none if it does not resolve. For an IP literal, the call is
     * synchronous.
     */
    void resolve(HostPort address, Consumer<List<InetSocketAddress>> then) {
        InetAddress literal = address.literal();
        if (literal != null) {
            then.accept(List.of(new InetSocketAddress(literal, address.port())));
            return;
        }
        threads.lookUp(address).thenAccept(found -> backOnLoop(() -> then.accept(found)));
    }

    static ConnectionFailure unresolved(HostPort address) {
        return ConnectionFailure.unreachable("the name " + address.host() + " does not resolve");
    }

    /** Returns the new handshake, or null if dialling failed at once and the listener has been told. */
    @Nullable
    Handshake dial(InetSocketAddress remote, Handshake.Side side, Handshake.Listener listener) {
        if (!settings.mayDial(remote.getAddress())) {
            listener.onFailure(ConnectionFailure.refused(
                    "it is off loopback, and this member has no TLS. " + NettySettings.PLAINTEXT_REMEDY));
            return null;
        }
        SocketChannel channel;
        try {
            channel = threads.io.sockets().get();
        } catch (RuntimeException e) {
            listener.onFailure(
                    ConnectionFailure.refused("no socket could be opened (" + ConnectionFailure.describe(e) + ")"));
            return null;
        }
        Handshake handshake = register(channel, side, true, listener);
        channel.connect(remote).addListener(connected -> {
            if (!connected.isSuccess()) {
                handshake.fail(notConnected(remote, connected.cause()));
            } else if (remote.equals(channel.localAddress())) {
                // A TCP self-connection: when nothing listens on a local port, the kernel can pick it as the source
                // port too.
                channel.config().setSoLinger(0);
                handshake.fail(notConnected(remote, new ConnectException("Connection refused")));
            } else {
                startTls(channel, handshake, true);
            }
        });
        return handshake;
    }

    Handshake accept(SocketChannel channel, Handshake.Side side, Handshake.Listener listener) {
        Handshake handshake = register(channel, side, false, listener);
        startTls(channel, handshake, false);
        return handshake;
    }

    /** Makes another's {@link #closeAll} the one that closes this channel. */
    void handOver(Channel channel, Sockets to) {
        open.remove(channel);
        to.track(channel);
    }

    boolean isClosed() {
        return closed;
    }

    void closeAll() {
        closed = true;
        List.copyOf(open).forEach(Sockets::abort);
    }

    /** Closes the sockets that a terminated loop left open. Their pipelines cannot run any more, so it bypasses them. */
    void closeAllWithoutLoop() {
        closed = true;
        List.copyOf(open).forEach(channel -> channel.unsafe().closeForcibly());
    }

    private void track(Channel channel) {
        open.add(channel);
        channel.closeFuture().addListener(future -> open.remove(channel));
    }

    private Handshake register(
            SocketChannel channel, Handshake.Side side, boolean dialler, Handshake.Listener listener) {
        // No reading until TLS is set up. Registering from the loop's own thread is synchronous.
        channel.config().setAutoRead(false);
        threads.eventLoop.register(channel);
        track(channel);
        Handshake handshake =
                new Handshake(channel, side, dialler, settings.limits().handshake(), listener);
        channel.pipeline().addLast(handshake);
        try {
            channel.config()
                    .setTcpNoDelay(true)
                    .setConnectTimeoutMillis((int) NettyLimits.CONNECT.toMillis())
                    .setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(512, 2048, NettyLimits.FRAME_BYTES))
                    .setWriteBufferWaterMark(new WriteBufferWaterMark(
                            NettyLimits.SOCKET_BACKLOG_BYTES / 2, NettyLimits.SOCKET_BACKLOG_BYTES));
        } catch (RuntimeException alreadyReset) {
            handshake.fail(ConnectionFailure.unreachable(ConnectionFailure.describe(alreadyReset)));
        }
        return handshake;
    }

    private void startTls(Channel channel, Handshake handshake, boolean dialler) {
        Supplier<SSLContext> contexts = settings.tls();
        if (contexts == null) {
            handshake.start();
            return;
        }
        threads.cryptography.execute(() -> {
            if (!channel.isOpen()) {
                return;
            }
            try {
                SSLEngine engine = Tls.newEngine(requireNonNull(contexts.get(), "the supplier returned null"), dialler);
                backOnLoop(() -> {
                    if (!handshake.isDone()) {
                        channel.pipeline().addFirst(Tls.newHandler(engine, threads.cryptography));
                        handshake.start();
                    }
                });
            } catch (RuntimeException e) {
                ConnectionFailure failure = ConnectionFailure.refused(
                        "this member has no usable SSLContext (" + ConnectionFailure.describe(e) + ")");
                backOnLoop(() -> handshake.fail(failure));
            }
        });
    }

    private void backOnLoop(Runnable task) {
        try {
            threads.eventLoop.execute(() -> {
                if (!closed) {
                    task.run();
                }
            });
        } catch (RejectedExecutionException loopIsGone) {
            // The endpoint has closed, so nobody waits for the result.
        }
    }

    private static ConnectionFailure notConnected(InetSocketAddress remote, Throwable error) {
        String reason = ConnectionFailure.describe(error);
        if (reason.contains("Connection refused")) {
            return ConnectionFailure.nobodyThere("nothing is listening there (connection refused)");
        }
        // On a host without IPv6, localhost may still stand for ::1, which then fails in other words.
        return remote.getAddress().isLoopbackAddress() && !(error instanceof ConnectTimeoutException)
                ? ConnectionFailure.nobodyThere(reason)
                : ConnectionFailure.unreachable(reason);
    }
}
