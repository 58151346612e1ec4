package dev.hasse.netty.internal;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.DuplexChannel;
import java.net.ProtocolException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A channel whose handshake has succeeded. It carries frames both ways, whichever side dialled. */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel, and that is handled.
final class Connection extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = LoggerFactory.getLogger(PeerLog.NAME);

    final Channel channel;

    /** Whether the peer dialled this connection because it had no other to this member. */
    final boolean peerWasDisconnected;

    private final EndpointContext context;
    private final Link link;
    private final FrameReader reader = new FrameReader();
    private boolean aborted;
    private boolean finishing;

    Connection(EndpointContext context, Link link, Channel channel, boolean peerWasDisconnected) {
        this.context = context;
        this.link = link;
        this.channel = channel;
        this.peerWasDisconnected = peerWasDisconnected;
    }

    void abort() {
        aborted = true;
        Sockets.abort(channel);
    }

    /**
     * Shuts the output down and lets the peer close. Closing a socket that has unread input resets the connection,
     * which would discard unsent output.
     */
    void finish() {
        if (!finishing) {
            finishing = true;
            channel.writeAndFlush(Unpooled.EMPTY_BUFFER)
                    .addListener(written -> ((DuplexChannel) channel).shutdownOutput());
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext ctx, Object message) {
        ByteBuf in = (ByteBuf) message;
        link.markReceived();
        try {
            while (!aborted && !context.loop().isStopped()) {
                byte[] frame = reader.next(in);
                if (frame == null) {
                    if (reader.isWithinFrame()) {
                        context.receiver().onReceiving(link.address);
                    }
                    return;
                }
                deliver(frame);
            }
        } catch (ProtocolException e) {
            context.log()
                    .fault(
                            "dropped its connection to",
                            link.address,
                            ConnectionFailure.refused(ConnectionFailure.describe(e)));
            abort();
        } finally {
            in.release();
        }
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
        if (channel.isWritable()) {
            link.flush();
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
        link.onClosed(this);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable error) {
        if (error instanceof Error) {
            context.log().fault("dropped its connection to", link.address, ConnectionFailure.refused(error.toString()));
        } else {
            context.log().debug("lost its connection to", link.address, ConnectionFailure.describe(error));
        }
        abort();
    }

    private void deliver(byte[] frame) {
        try {
            context.receiver().onFrame(link.address, frame);
        } catch (RuntimeException e) {
            LOG.error("The receiver failed on a frame from {}", link.address, e);
        }
    }
}
