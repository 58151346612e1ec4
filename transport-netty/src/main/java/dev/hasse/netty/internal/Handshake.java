package dev.hasse.netty.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Exchanges a {@link Hello} with the peer on a new channel, and then removes itself from the pipeline. The dialling
 * side sends first.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel, and that is handled.
final class Handshake extends ByteToMessageDecoder {
    /** Gets exactly one call, unless the handshake is abandoned. */
    interface Listener {
        /** Must add the handler that takes the frames, or close the channel. */
        void onHandshake(Channel channel, Hello peer);

        void onFailure(ConnectionFailure failure);
    }

    /** What this side of the connection says of itself. */
    interface Side {
        /** Takes null if the peer's hello has not been read. */
        Hello helloFor(@Nullable String peerGroup);

        /** Tells whether its port has served several groups at once. */
        boolean sharesPort();
    }

    record Fixed(Hello hello, boolean sharesPort) implements Side {
        @Override
        public Hello helloFor(@Nullable String peerGroup) {
            return hello;
        }
    }

    private final Channel channel;
    private final Side side;
    private final boolean dialler;
    private final Listener listener;
    private final Future<?> deadline;
    private boolean started;
    private boolean done;

    Handshake(Channel channel, Side side, boolean dialler, Duration timeout, Listener listener) {
        this.channel = channel;
        this.side = side;
        this.dialler = dialler;
        this.listener = listener;
        // A paused member's kernel still accepts connections, so a dialler counts a timeout as unreachable, not
        // refused.
        Runnable onTimeout = () -> fail(new ConnectionFailure(
                "it did not finish the handshake within " + timeout.toMillis() + " ms", !dialler, false, null));
        this.deadline = channel.eventLoop().schedule(onTimeout, timeout.toNanos(), NANOSECONDS);
    }

    /** Called once the channel is connected and has its TLS handler, if it uses TLS. */
    void start() {
        started = true;
        channel.config().setAutoRead(true);
        if (dialler) {
            send(side.helloFor(null));
        }
    }

    boolean isDone() {
        return done;
    }

    void fail(ConnectionFailure failure) {
        if (!done) {
            end();
            // Close in a later task: the TLS handler may be about to write the alert that tells the peer why.
            channel.eventLoop().execute(() -> Sockets.abort(channel));
            listener.onFailure(failure);
        }
    }

    void abandon() {
        end();
        Sockets.abort(channel);
    }

    @Override
    protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
        if (!started) {
            // Epoll reads from a socket that the peer has closed even with auto-read off. These bytes came before the
            // TLS handler was added, so they are not authenticated.
            fail(closedByPeer());
        }
        if (!done) {
            try {
                Hello peer = Hello.readFrom(in);
                if (peer == null || accept(ctx, peer)) {
                    return;
                }
            } catch (Hello.Unreadable unreadable) {
                if (unreadable.shouldReply && !dialler) {
                    send(side.helloFor(null));
                }
                fail(ConnectionFailure.refused(unreadable.reason));
            }
        }
        in.skipBytes(in.readableBytes());
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
        if (event instanceof SslHandshakeCompletionEvent tls && !tls.isSuccess()) {
            if (tls.cause() instanceof NotSslRecordException && !dialler) {
                Tls.sendPlaintextAlert(channel);
            }
            exceptionCaught(ctx, tls.cause());
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable error) {
        String refusal = Tls.refusalIn(error);
        fail(refusal == null ? closedByPeer() : ConnectionFailure.refused(refusal));
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) throws Exception {
        super.channelInactive(ctx);
        fail(closedByPeer());
    }

    private boolean accept(ChannelHandlerContext ctx, Hello peer) {
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        String untrusted = tls == null ? null : Tls.rejectionReason(tls.engine().getSession());
        if (untrusted != null) {
            fail(ConnectionFailure.refused(untrusted));
            return false;
        }
        Hello own = side.helloFor(peer.group());
        if (!dialler) {
            send(own);
        }
        if (side.sharesPort() && !own.group().equals(peer.group())) {
            // Where groups share ports, this is how a member that is down looks, and no sign of a wrong setting.
            String reason = dialler
                    ? "that port has no member of this group, only of others"
                    : "this port has no member of group " + PeerLog.quote(peer.group());
            fail(new ConnectionFailure(reason, false, true, peer.address()));
            return false;
        }
        String problem = own.rejectionReason(peer);
        if (problem != null) {
            fail(new ConnectionFailure(problem, true, true, peer.address()));
            return false;
        }
        end();
        listener.onHandshake(channel, peer);
        if (!channel.isOpen()) {
            return false;
        }
        ctx.pipeline().remove(this);
        return true;
    }

    private void send(Hello own) {
        channel.writeAndFlush(own.writeTo(channel.alloc().buffer()));
    }

    private void end() {
        done = true;
        deadline.cancel(false);
    }

    private ConnectionFailure closedByPeer() {
        return ConnectionFailure.unreachable(
                dialler
                        ? "it closed the connection during the handshake (if it is running, its log says why;"
                                + " check that both sides use TLS, or neither)"
                        : "it closed the connection without a handshake, as a health check or a port scanner does");
    }
}
