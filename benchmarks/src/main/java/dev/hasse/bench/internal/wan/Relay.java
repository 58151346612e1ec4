package dev.hasse.bench.internal.wan;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.hasse.bench.internal.peer.Seat;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.channel.unix.IntegerUnixChannelOption;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Emulates a {@link Network} on loopback, for the connections that are made to the ports it opens. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for a channel to close.
final class Relay implements AutoCloseable {
    /** Tells from the first bytes of a connection which member dialled it, since all come from one IP address. */
    interface Dialler {
        /** Returns nothing if it needs more bytes. */
        OptionalInt identify(ByteBuf firstBytes);
    }

    private static final int ETHERNET_SEGMENT_BYTES = 1460;
    private static final int MIN_RECEIVE_BUFFER_BYTES = 16 << 10;

    private final Network network;
    private final List<Uplink> uplinks;
    private final int packetBytes;
    private final boolean epoll = Epoll.isAvailable();
    private final EventLoopGroup loop =
            new MultiThreadIoEventLoopGroup(1, epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());

    Relay(Network network) {
        this.network = network;
        this.uplinks = Stream.generate(() -> new Uplink(network, System.nanoTime()))
                .limit(network.members())
                .toList();
        // Up to a millisecond's worth at a time, so that a fast link costs the relay little.
        this.packetBytes = (int) Math.max(ETHERNET_SEGMENT_BYTES, network.bytesPerSecond() / 1000);
    }

    /** Returns a new port that leads to the one on which this member listens. */
    int expose(int member, int port, Dialler dialler) throws InterruptedException {
        ServerBootstrap server = new ServerBootstrap()
                .group(loop)
                .channel(epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel accepted) {
                        readOnRequest(accepted);
                        forward(accepted, member, port, dialler);
                    }
                });
        shrinkBuffers(server::option);
        return ((InetSocketAddress) server.bind(Seat.HOST, 0).sync().channel().localAddress()).getPort();
    }

    long carriedFrom(int member) {
        return uplinks.get(member).carriedBytes();
    }

    private void forward(Channel accepted, int member, int port, Dialler dialler) {
        Bootstrap client = new Bootstrap()
                .group(loop)
                .channel(epoll ? EpollSocketChannel.class : NioSocketChannel.class)
                .option(ChannelOption.AUTO_READ, false)
                .handler(new ChannelInboundHandlerAdapter());
        shrinkBuffers(client::option);
        ChannelFuture connecting = client.connect(Seat.HOST, port);
        connecting.addListener(connected -> {
            if (!connected.isSuccess()) {
                accepted.close();
                return;
            }
            Channel onward = connecting.channel();
            readOnRequest(onward);
            onward.pipeline().addLast(pipe(member, accepted)).read();
            accepted.pipeline().addLast(new Identifier(dialler, onward)).read();
        });
    }

    private Pipe pipe(int from, Channel target) {
        return new Pipe(uplinks.get(from), network.delayNanos(), target);
    }

    private void readOnRequest(Channel channel) {
        channel.config().setAutoRead(false).setOption(ChannelOption.TCP_NODELAY, true);
        channel.config().setRecvByteBufAllocator(new FixedRecvByteBufAllocator(packetBytes));
    }

    /**
     * Keeps the kernel from queueing megabytes in front of the link. Linux sizes a sender's buffer in segments, which on
     * loopback have 64 KiB unless the other end asks for less.
     */
    private void shrinkBuffers(BiConsumer<ChannelOption<Integer>, Integer> option) {
        option.accept(ChannelOption.SO_RCVBUF, Math.max(MIN_RECEIVE_BUFFER_BYTES, 4 * packetBytes));
        if (epoll) option.accept(Linux.TCP_MAXSEG, ETHERNET_SEGMENT_BYTES);
    }

    @Override
    public void close() {
        loop.shutdownGracefully(0, 0, SECONDS).awaitUninterruptibly(5, SECONDS);
    }

    private static final class Linux {
        private static final int IPPROTO_TCP = 6;
        static final ChannelOption<Integer> TCP_MAXSEG = new IntegerUnixChannelOption("TCP_MAXSEG", IPPROTO_TCP, 2);
    }

    /** Holds a connection's first bytes until it is known whose uplink they take, and then hands them to that pipe. */
    private final class Identifier extends ByteToMessageDecoder {
        private final Dialler dialler;
        private final Channel onward;

        Identifier(Dialler dialler, Channel onward) {
            this.dialler = dialler;
            this.onward = onward;
        }

        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
            dialler.identify(in.slice())
                    .ifPresent(from ->
                            context.pipeline().addLast(pipe(from, onward)).remove(this));
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) throws Exception {
            onward.close();
            super.channelInactive(context);
        }
    }
}
