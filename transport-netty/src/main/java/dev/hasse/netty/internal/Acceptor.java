package dev.hasse.netty.internal;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.SocketChannel;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Takes connections from the listening socket, and hands those that shake hands to their links. */
final class Acceptor extends ChannelInboundHandlerAdapter {
    private static final String REFUSED = "refused a connection from";

    private final Local local;
    private final Links links;
    private final Map<Channel, Handshake> unshaken = new LinkedHashMap<>();

    Acceptor(Local local, Links links) {
        this.local = local;
        this.links = links;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object accepted) {
        SocketChannel channel = (SocketChannel) accepted;
        InetSocketAddress remote = channel.remoteAddress();
        // The port differs each time, so a stranger is known by its host.
        String host = remote == null ? "an unknown host" : HostPort.of(remote).host();
        int limit = local.limits().unshaken();
        if (unshaken.size() >= limit) {
            // The oldest goes: refusing the newest would let idle strangers lock members out.
            unshaken.values()
                    .iterator()
                    .next()
                    .fail(Failure.refused("it was the oldest of " + limit + " connections without a handshake"));
        }
        Handshake handshake = local.sockets().accept(channel, new Handshake.Outcome() {
            @Override
            public void shaken(Channel shaken, Hello peer) {
                unshaken.remove(channel);
                if (links.adopt(channel, peer, false) != null) {
                    local.log().connected(host);
                }
            }

            @Override
            public void failed(Failure failure) {
                unshaken.remove(channel);
                if (!local.loop().isStopped()) {
                    String peer = failure.peer();
                    local.log().fault(REFUSED, peer == null ? host : peer, failure);
                }
            }
        });
        if (!handshake.isOver()) {
            unshaken.put(channel, handshake);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable error) {
        local.log().fault("cannot accept", "connections", Failure.refused(Failure.describe(error)));
        // Out of file descriptors, the waiting connection would be offered again at once, for ever.
        context.channel().config().setAutoRead(false);
        local.loop().schedule(() -> context.channel().config().setAutoRead(true), TimeUnit.SECONDS.toNanos(1));
    }
}
