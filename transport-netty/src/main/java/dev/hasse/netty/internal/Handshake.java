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

/** Guards a new channel until hellos have been exchanged, and then steps out of its pipeline. The dialler speaks first. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel, and that is handled.
final class Handshake extends ByteToMessageDecoder {
    /** Told exactly one of two things, unless the handshake is abandoned. */
    interface Outcome {
        /** Must add the handler that takes the frames, or close the channel. */
        void shaken(Channel channel, Hello peer);

        void failed(Failure failure);
    }

    private final Channel channel;
    private final Hello own;
    private final boolean dialler;
    private final Outcome outcome;
    private final Future<?> deadline;
    private boolean started;
    private boolean over;

    Handshake(Channel channel, Hello own, boolean dialler, Duration timeout, Outcome outcome) {
        this.channel = channel;
        this.own = own;
        this.dialler = dialler;
        this.outcome = outcome;
        // A member that is paused still completes TCP connections, so to a dialler silence is only absence.
        Runnable late = () -> fail(
                new Failure("it did not finish the handshake within " + timeout.toMillis() + " ms", !dialler, null));
        this.deadline = channel.eventLoop().schedule(late, timeout.toNanos(), NANOSECONDS);
    }

    /** Begins, once the channel is connected and has its TLS handler if it is to have one. */
    void start() {
        started = true;
        channel.config().setAutoRead(true);
        if (dialler) {
            sayHello();
        }
    }

    boolean isOver() {
        return over;
    }

    void fail(Failure failure) {
        if (!over) {
            end();
            // Not at once: the TLS handler may be about to write the alert that tells the peer why.
            channel.eventLoop().execute(() -> Sockets.abort(channel));
            outcome.failed(failure);
        }
    }

    void abandon() {
        end();
        Sockets.abort(channel);
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        if (!started) {
            // Epoll drains a socket that the peer has shut, even with reading off. Those bytes have not passed TLS.
            fail(hungUp());
        }
        if (!over) {
            try {
                Hello peer = Hello.readFrom(in);
                if (peer == null || accept(context, peer)) {
                    return;
                }
            } catch (Hello.Unreadable unreadable) {
                if (unreadable.deservesAnswer && !dialler) {
                    sayHello();
                }
                fail(Failure.refused(unreadable.reason));
            }
        }
        in.skipBytes(in.readableBytes());
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof SslHandshakeCompletionEvent tls && !tls.isSuccess()) {
            if (tls.cause() instanceof NotSslRecordException && !dialler) {
                Tls.alertInTheClear(channel);
            }
            exceptionCaught(context, tls.cause());
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable error) {
        String refusal = Tls.refusalIn(error);
        fail(refusal == null ? hungUp() : Failure.refused(refusal));
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) throws Exception {
        super.channelInactive(context);
        fail(hungUp());
    }

    private boolean accept(ChannelHandlerContext context, Hello peer) {
        SslHandler tls = channel.pipeline().get(SslHandler.class);
        String untrusted = tls == null ? null : Tls.objectionTo(tls.engine().getSession());
        if (untrusted != null) {
            fail(Failure.refused(untrusted));
            return false;
        }
        if (!dialler) {
            sayHello();
        }
        String objection = own.objectionTo(peer);
        if (objection != null) {
            fail(new Failure(objection, true, peer.address()));
            return false;
        }
        end();
        outcome.shaken(channel, peer);
        if (!channel.isOpen()) {
            return false;
        }
        context.pipeline().remove(this);
        return true;
    }

    private void sayHello() {
        channel.writeAndFlush(own.writeTo(channel.alloc().buffer()));
    }

    private void end() {
        over = true;
        deadline.cancel(false);
    }

    private Failure hungUp() {
        return Failure.absent(
                dialler
                        ? "it closed the connection during the handshake (if it is running, its log says why;"
                                + " check that both sides use TLS, or neither)"
                        : "it closed the connection without a handshake, as a health check or a port scanner does");
    }
}
