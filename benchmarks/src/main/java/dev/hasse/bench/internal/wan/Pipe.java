package dev.hasse.bench.internal.wan;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * One direction of a relayed connection. A relay cannot drop part of a stream, so where a router would drop packets it
 * stops reading, and TCP holds the sender back.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed write closes the channel, and its own pipe then ends this one.
final class Pipe extends ChannelInboundHandlerAdapter {
    private final Uplink uplink;
    private final long delayNanos;
    private final Channel target;
    // Timers with nearly the same deadline may fire in either order, so each takes the oldest packet, not its own.
    private final Queue<byte[]> inFlight = new ArrayDeque<>();
    private long lastLeavesNanos = System.nanoTime();
    private boolean ended;

    Pipe(Uplink uplink, long delayNanos, Channel target) {
        this.uplink = uplink;
        this.delayNanos = delayNanos;
        this.target = target;
    }

    @Override
    public void channelRead(ChannelHandlerContext source, Object message) {
        ByteBuf buffer = (ByteBuf) message;
        byte[] packet = new byte[buffer.readableBytes()];
        buffer.readBytes(packet).release();
        inFlight.add(packet);
        lastLeavesNanos = uplink.enqueue(System.nanoTime(), packet.length);
        at(lastLeavesNanos + delayNanos, this::arrive);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext source) {
        at(lastLeavesNanos - Uplink.QUEUE_NANOS, () -> {
            if (target.isWritable()) source.read();
            else target.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(drained -> source.read());
        });
    }

    @Override
    public void channelInactive(ChannelHandlerContext source) {
        at(System.nanoTime() + delayNanos, () -> {
            ended = true;
            closeIfDrained();
        });
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext source, Throwable cause) {
        source.close();
    }

    private void arrive() {
        byte[] packet = inFlight.remove();
        uplink.onArrived(packet.length);
        target.writeAndFlush(Unpooled.wrappedBuffer(packet));
        closeIfDrained();
    }

    private void closeIfDrained() {
        if (ended && inFlight.isEmpty()) {
            target.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
        }
    }

    private void at(long dueNanos, Runnable task) {
        if (target.eventLoop().isShuttingDown()) return;
        target.eventLoop().schedule(task, dueNanos - System.nanoTime(), NANOSECONDS);
    }
}
