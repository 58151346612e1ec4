package dev.hasse.netty.internal;

import dev.hasse.spi.Lane;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The outbox and the connections for one peer's advertised address. It reads from every connection and writes to one.
 *
 * <p>When two members dial each other at once, both connections stay open. Neither side closes a connection that the
 * other may be writing to, so no frame is lost and the two cannot keep closing each other's connections.
 */
final class Link implements Handshake.Listener {
    final String address;

    private final EndpointContext context;
    private final Outbox outbox = new Outbox();
    private final Dialler dialler;
    private final List<Connection> connections = new ArrayList<>(2);
    private @Nullable Connection writer;
    private long peerInstance;
    private long lastReceivedNanos;
    private boolean used = true;
    private boolean writableCallbackDue;
    private boolean writing;
    private boolean finishing;

    Link(EndpointContext context, String address, HostPort target) {
        this.context = context;
        this.address = address;
        this.dialler = new Dialler(context, target, this);
    }

    /** Tells whether the lane has room. If not, the receiver gets {@code onWritable} once it has. */
    boolean canQueue(Lane lane) {
        used = true;
        boolean full = outbox.isFull(lane);
        writableCallbackDue |= full;
        return !full;
    }

    void add(ByteBuf frame, Lane lane) {
        outbox.add(frame, lane);
    }

    void flush() {
        if (writing) {
            return;
        }
        if (writer != null) {
            write(writer.channel);
        } else if (!outbox.isEmpty()) {
            dialler.request();
        }
        if (finishing && outbox.isEmpty()) {
            List.copyOf(connections).forEach(Connection::finish);
        }
    }

    /** Adds a connection whose handshake has succeeded, and closes those that it makes obsolete. */
    void adopt(Channel channel, Hello peer, boolean dialledHere) {
        boolean peerWasDisconnected = !dialledHere && peer.dialled().equals(context.address());
        if (peer.instance() != peerInstance) {
            abort(connection -> true);
        } else if (peerWasDisconnected) {
            abort(connection -> connection.peerWasDisconnected);
        }
        if (connections.size() == NettyLimits.CONNECTIONS_PER_LINK) {
            Connection oldestSpare = connections.get(connections.get(0).equals(writer) ? 1 : 0);
            abort(oldestSpare::equals);
        }
        Connection connection = new Connection(context, this, channel, peerWasDisconnected);
        channel.pipeline().addLast(connection);
        connections.add(connection);
        // A peer that had no connection may have dropped our current one without our noticing, so write to the new one.
        if (writer == null || peerWasDisconnected) {
            writer = connection;
        }
        peerInstance = peer.instance();
        markReceived();
        dialler.resetBackOff();
        context.log().connected(address);
        flush();
    }

    void onClosed(Connection connection) {
        if (remove(connection)) {
            notifyIfDisconnected();
            flush();
        }
    }

    void markReceived() {
        used = true;
        lastReceivedNanos = context.loop().nanoTime();
    }

    boolean isConnected() {
        return writer != null;
    }

    /** Closes the connections if nothing was received for {@code maxSilence}, and tells whether any is left. */
    boolean dropIfSilent() {
        if (context.loop().nanoTime() - lastReceivedNanos
                > context.limits().maxSilence().toNanos()) {
            abort(connection -> true);
        }
        return isConnected();
    }

    /** Tells whether anything was queued or received since the last call. */
    boolean getAndClearUsed() {
        boolean was = used;
        used = false;
        return was;
    }

    void dropFrames() {
        outbox.clear();
        notifyIfWritable();
    }

    void disconnect() {
        dropFrames();
        abort(connection -> true);
        dialler.abandonIfHanging();
    }

    /** Writes what is queued, and then ends the connections. */
    void finish() {
        finishing = true;
        flush();
    }

    boolean isFinished() {
        return outbox.isEmpty() && connections.isEmpty();
    }

    void free() {
        dialler.stop();
        disconnect();
    }

    @Override
    public void onHandshake(Channel channel, Hello peer) {
        adopt(channel, peer, true);
    }

    @Override
    public void onFailure(ConnectionFailure failure) {
        if (writer == null) {
            dropFrames();
            notifyIfDisconnected();
            if (!context.loop().isStopped()) {
                context.log().fault("cannot connect to", address, failure);
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A failed write reaches the connection as an exception.
    private void write(Channel channel) {
        // Netty reports changes of writability from inside write and flush, which would re-enter this method.
        writing = true;
        try {
            while (!outbox.isEmpty() && channel.isWritable()) {
                ByteBuf frame;
                while (channel.isWritable() && (frame = outbox.poll()) != null) {
                    channel.write(frame, channel.voidPromise());
                }
                channel.flush();
            }
        } finally {
            writing = false;
        }
        notifyIfWritable();
    }

    private void notifyIfDisconnected() {
        context.loop().execute(() -> {
            if (writer == null) {
                context.receiver().onDisconnected(address);
            }
        });
    }

    private void notifyIfWritable() {
        if (writableCallbackDue && outbox.isBelowLowWaterMark()) {
            writableCallbackDue = false;
            context.loop().execute(() -> context.receiver().onWritable(address));
        }
    }

    private void abort(Predicate<Connection> which) {
        for (Connection connection : List.copyOf(connections)) {
            if (which.test(connection)) {
                remove(connection);
                connection.abort();
            }
        }
    }

    private boolean remove(Connection connection) {
        boolean known = connections.remove(connection);
        if (connection.equals(writer)) {
            writer = connections.isEmpty() ? null : connections.get(connections.size() - 1);
        }
        return known;
    }
}
