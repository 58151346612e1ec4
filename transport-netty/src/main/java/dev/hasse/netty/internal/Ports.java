package dev.hasse.netty.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Receiver;
import dev.hasse.spi.Transport;
import io.netty.util.concurrent.FastThreadLocal;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.lang.ref.WeakReference;
import org.jspecify.annotations.Nullable;

/** Gives each endpoint its port: one of its own with port 0, and otherwise the one that all share. Thread-safe. */
public final class Ports implements Transport {
    private final NettySettings settings;

    /** Weak, so that a transport keeps nothing of its closed members. An open port is held by its loop. */
    private WeakReference<@Nullable ServerPort> latest = new WeakReference<>(null);

    public Ports(NettySettings settings) {
        this.settings = settings;
    }

    @Override
    public Endpoint open(String group, Receiver receiver) {
        if (group.getBytes(UTF_8).length > Hello.GROUP_BYTES) {
            throw new IllegalArgumentException("a group's name must have at most " + Hello.GROUP_BYTES + " bytes");
        }
        // Making a channel leaves Netty's thread-local map on the caller. On a container's thread that would keep the
        // application's class loader alive. A thread that already uses Netty keeps its map.
        boolean newToNetty = !(Thread.currentThread() instanceof FastThreadLocalThread) && FastThreadLocal.size() == 0;
        try {
            return settings.listen().port() == 0 ? ServerPort.open(settings, group, receiver) : share(group, receiver);
        } finally {
            if (newToNetty) {
                FastThreadLocal.removeAll();
            }
        }
    }

    private synchronized Endpoint share(String group, Receiver receiver) {
        ServerPort port = latest.get();
        if (port != null) {
            NettyEndpoint added = port.add(group, receiver);
            if (added != null) {
                return added;
            }
            port.awaitEnd();
        }
        NettyEndpoint first = ServerPort.open(settings, group, receiver);
        latest = new WeakReference<>(first.port());
        return first;
    }
}
