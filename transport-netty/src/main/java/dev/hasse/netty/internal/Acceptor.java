package dev.hasse.netty.internal;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.SocketChannel;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Accepts connections, and passes each to the {@link Link} of its group and peer once its handshake has succeeded. */
final class Acceptor extends ChannelInboundHandlerAdapter {
    private static final String REFUSED = "refused a connection from";

    private final Routes routes;
    private final Sockets sockets;
    private final NettyLimits limits;
    private final PeerLog sharedLog;
    private final Map<Channel, Handshake> pendingHandshakes = new LinkedHashMap<>();

    Acceptor(Routes routes, Sockets sockets, NettyLimits limits, String address) {
        this.routes = routes;
        this.sockets = sockets;
        this.limits = limits;
        sharedLog = new PeerLog("The shared port at " + address, System::nanoTime);
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object accepted) {
        SocketChannel channel = (SocketChannel) accepted;
        InetSocketAddress remote = channel.remoteAddress();
        // A client's source port changes with each connection, so its faults are logged under its host.
        String host = remote == null ? "an unknown host" : HostPort.of(remote).host();
        int limit =
                limits.pendingHandshakes() + NettyLimits.PENDING_HANDSHAKES_PER_GROUP * Math.max(0, routes.size() - 1);
        if (pendingHandshakes.size() >= limit) {
            // Close the oldest. Refusing the newest would let idle clients lock members out.
            pendingHandshakes
                    .values()
                    .iterator()
                    .next()
                    .fail(ConnectionFailure.refused(
                            "it was the oldest of " + limit + " connections without a handshake"));
        }
        Handshake handshake = sockets.accept(channel, routes, new Handshake.Listener() {
            @Override
            public void onHandshake(Channel ready, Hello peer) {
                pendingHandshakes.remove(channel);
                Routes.Route route = routes.findOrAny(peer.group());
                sockets.handOver(channel, route.context().sockets());
                if (route.links().adopt(channel, peer, false) != null) {
                    log().connected(host);
                }
            }

            @Override
            public void onFailure(ConnectionFailure failure) {
                pendingHandshakes.remove(channel);
                if (!sockets.isClosed()) {
                    String peer = failure.peer();
                    log().fault(REFUSED, peer == null ? host : peer, failure);
                }
            }
        });
        if (!handshake.isDone()) {
            pendingHandshakes.put(channel, handshake);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable error) {
        log().fault("cannot accept", "connections", ConnectionFailure.refused(ConnectionFailure.describe(error)));
        // Stop accepting for a second. Without a free file descriptor, accept would fail again in a tight loop.
        ctx.channel().config().setAutoRead(false);
        var unused = ctx.executor().schedule(() -> ctx.channel().config().setAutoRead(true), 1, TimeUnit.SECONDS);
    }

    private PeerLog log() {
        return routes.sharesPort()
                ? sharedLog
                : routes.findOrAny(null).context().log();
    }
}
