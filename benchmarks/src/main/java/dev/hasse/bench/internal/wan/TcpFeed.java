package dev.hasse.bench.internal.wan;

import dev.hasse.sim.internal.host.FreePorts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** A plain TCP stream to each receiver. Messages have one size, so it sends nothing but their payload. */
final class TcpFeed implements Feed {
    private static final int ACCEPT_MILLIS = 30_000;

    private final List<SocketChannel> streams = new ArrayList<>();

    @Override
    public void connect(Relay relay, List<? extends Consumer<ByteBuffer>> receivers) throws Exception {
        for (Consumer<ByteBuffer> receiver : receivers) {
            try (ServerSocketChannel server =
                    ServerSocketChannel.open().bind(new InetSocketAddress(FreePorts.loopback(), 0))) {
                int port = relay.expose(streams.size() + 1, server.socket().getLocalPort(), bytes -> OptionalInt.of(0));
                SocketChannel stream = SocketChannel.open(new InetSocketAddress(FreePorts.loopback(), port));
                streams.add(stream);
                stream.setOption(StandardSocketOptions.TCP_NODELAY, true);
                server.socket().setSoTimeout(ACCEPT_MILLIS);
                SocketChannel accepted = server.socket().accept().getChannel();
                new Thread(() -> read(accepted, receiver), "wan-tcp-reader").start();
            }
        }
    }

    /** Ends when the relay closes. */
    private static void read(SocketChannel stream, Consumer<ByteBuffer> receiver) {
        ByteBuffer buffer = ByteBuffer.allocateDirect(64 * Trial.PAYLOAD_BYTES);
        try (stream) {
            while (stream.read(buffer) >= 0) {
                buffer.flip();
                while (buffer.remaining() >= Trial.PAYLOAD_BYTES) {
                    receiver.accept(buffer.slice(buffer.position(), Trial.PAYLOAD_BYTES));
                    buffer.position(buffer.position() + Trial.PAYLOAD_BYTES);
                }
                buffer.compact();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void send(byte[] payload) throws IOException {
        for (SocketChannel stream : streams) stream.write(ByteBuffer.wrap(payload));
    }

    @Override
    public long suspicions() {
        return 0;
    }

    @Override
    public boolean wasReset() {
        return false;
    }

    @Override
    public void close() {
        try {
            for (SocketChannel stream : streams) stream.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
