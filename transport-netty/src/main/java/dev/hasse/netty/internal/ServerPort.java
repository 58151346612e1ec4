package dev.hasse.netty.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.hasse.HasseException;
import dev.hasse.spi.Receiver;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.ServerSocketChannel;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A listening socket and its threads, which the endpoints of any number of groups share. Each endpoint has connections
 * and queues of its own. The port closes with the last of them, and is never opened again.
 */
@SuppressWarnings("FutureReturnValueIgnored") // The endpoint that closes last waits for the loop to run again.
final class ServerPort {
    final NettySettings settings;
    final EndpointThreads threads;
    final InetSocketAddress bound;
    final String address;
    final Routes routes = new Routes();

    private final ServerSocketChannel listener;

    /** The accepted sockets whose handshake has yet to show their group. */
    private final Sockets unrouted;

    private final ShutdownWatch shutdownWatch;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();

    /** Includes those that are closing. Guarded by this, like {@link #closing}. */
    private final Set<NettyEndpoint> endpoints = new LinkedHashSet<>();

    private boolean closing;

    private ServerPort(NettySettings settings, EndpointThreads threads, ServerSocketChannel listener) {
        this.settings = settings;
        this.threads = threads;
        this.listener = listener;
        bound = listener.localAddress();
        address = settings.advertised(bound.getPort()).toString();
        unrouted = new Sockets(settings, threads);
        shutdownWatch = new ShutdownWatch(threads.eventLoop, this::onLoopShutdown);
    }

    /** Opens a port, and returns its first endpoint. */
    static NettyEndpoint open(NettySettings settings, String group, Receiver receiver) {
        InetSocketAddress address = listenAddress(settings);
        EndpointThreads threads = new EndpointThreads(
                address.getPort() == 0 ? group : Integer.toString(address.getPort()), settings.eventLoopGroup());
        ServerSocketChannel listener = null;
        try {
            listener = threads.io.listeners().get();
            listener.config().setAutoRead(false);
            await(threads.eventLoop.register(listener), settings);
            await(listener.bind(address), settings);
            return new ServerPort(settings, threads, listener).start(group, receiver);
        } catch (RuntimeException | Error e) {
            boolean loopIsGone = e instanceof RejectedExecutionException || threads.eventLoop.isShutdown();
            if (listener != null && (loopIsGone || !listener.isRegistered())) {
                listener.unsafe().closeForcibly();
            } else if (listener != null) {
                listener.close().awaitUninterruptibly();
            }
            threads.stop();
            if (loopIsGone) {
                throw new HasseException("eventLoopGroup has been shut down", e);
            }
            throw e;
        }
    }

    /** Returns a further endpoint, or null if the port is closing. It never waits for the loop, so it may run there. */
    @Nullable
    NettyEndpoint add(String group, Receiver receiver) {
        NettyEndpoint endpoint = new NettyEndpoint(this, group, receiver);
        synchronized (this) {
            if (closing || threads.eventLoop.isShuttingDown()) {
                return null;
            }
            register(endpoint);
        }
        return endpoint;
    }

    /** Passes no more connections to an endpoint that has begun to close. Called on the loop. */
    void stopRouting(String group) {
        synchronized (this) {
            routes.remove(group);
            if (routes.size() > 0) {
                return;
            }
            closing = true;
        }
        listener.close();
        unrouted.closeAll();
    }

    /** Forgets an endpoint that has freed its sockets. The port ends with the last one. Called on the loop. */
    void release(NettyEndpoint endpoint) {
        synchronized (this) {
            if (!endpoints.remove(endpoint) || !endpoints.isEmpty()) {
                return;
            }
        }
        shutdownWatch.cancel();
        threads.stop();
        ended.complete(true);
    }

    /** Waits until a port that is closing can be bound again. If it gives up, binding tells that the port is taken. */
    void awaitEnd() {
        if (threads.eventLoop.inEventLoop() || threads.eventLoop.isShuttingDown()) {
            return;
        }
        boolean interrupted = Thread.interrupted();
        try {
            ended.get(NettyLimits.CLOSE.toNanos(), NANOSECONDS);
        } catch (InterruptedException e) {
            interrupted = true;
        } catch (ExecutionException | TimeoutException stuck) {
            // Binding will say so.
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private NettyEndpoint start(String group, Receiver receiver) {
        NettyEndpoint first = new NettyEndpoint(this, group, receiver);
        register(first);
        listener.pipeline().addLast(new Acceptor(routes, unrouted, settings.limits(), address));
        listener.config().setAutoRead(true);
        shutdownWatch.start(listener);
        return first;
    }

    private synchronized void register(NettyEndpoint endpoint) {
        Routes.Route route = endpoint.route();
        if (!routes.add(route)) {
            String problem = "the port is taken by another member of group "
                    + PeerLog.quote(route.context().hello().group());
            throw new HasseException(
                    "cannot listen on " + settings.listen() + ": " + problem
                            + ". Close that one, or give this one another port",
                    new BindException(problem));
        }
        endpoints.add(endpoint);
    }

    /** Closes without waiting for queued frames, because a loop that is shutting down cancels every timer. */
    private void onLoopShutdown() {
        List<NettyEndpoint> all;
        synchronized (this) {
            closing = true;
            all = List.copyOf(endpoints);
            endpoints.clear();
        }
        // All are freed before any is told, so that a receiver that closes another member finds nothing to wait for.
        all.forEach(NettyEndpoint::abort);
        if (threads.eventLoop.inEventLoop()) {
            listener.close();
            unrouted.closeAll();
        } else {
            listener.unsafe().closeForcibly();
            unrouted.closeAllWithoutLoop();
        }
        threads.stop();
        ended.complete(true);
        all.forEach(NettyEndpoint::reportAbort);
    }

    private static InetSocketAddress listenAddress(NettySettings settings) {
        HostPort listen = settings.listen();
        try {
            InetAddress host = InetAddress.getAllByName(listen.host())[0];
            String problem = settings.whyCannotListen(host);
            if (problem != null) {
                throw new HasseException(problem);
            }
            return new InetSocketAddress(host, listen.port());
        } catch (UnknownHostException e) {
            throw new HasseException(
                    "cannot listen on " + listen + ": "
                            + Sockets.unresolved(listen).reason(),
                    e);
        }
    }

    private static void await(ChannelFuture step, NettySettings settings) {
        if (step.awaitUninterruptibly().isSuccess()) {
            return;
        }
        String reason = ConnectionFailure.describe(step.cause());
        // Epoll throws another exception type. Callers that search for a free port rely on BindException.
        BindException cause = new BindException(reason);
        cause.initCause(step.cause());
        String advice = reason.contains("in use")
                ? "the port is taken. Stop what holds it, or listen on another. Groups share a port only if they are"
                        + " built on the same NettyTransport"
                : reason;
        throw new HasseException("cannot listen on " + settings.listen() + ": " + advice, cause);
    }
}
