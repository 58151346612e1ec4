package dev.hasse.netty.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.HasseException;
import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Receiver;
import dev.hasse.spi.Transport;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.EventExecutor;
import io.netty.util.concurrent.FastThreadLocal;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.lang.ref.WeakReference;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Gives each endpoint its port: one of its own with port 0, and otherwise the one that all share. Thread-safe. */
public final class Ports implements Transport {
    private final NettySettings settings;

    /** Held while the shared port is being bound, which waits for its loop. So a loop must never wait for this. */
    private final ReentrantLock binding = new ReentrantLock();

    /** Weak, so that a transport keeps nothing of its closed members. An open port is held by its loop. */
    private volatile WeakReference<@Nullable ServerPort> latest = new WeakReference<>(null);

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

    private Endpoint share(String group, Receiver receiver) {
        ServerPort port = latest.get();
        NettyEndpoint added = port == null ? null : port.add(group, receiver);
        if (added != null) {
            return added;
        }
        if (!isOnLoop(port)) {
            binding.lock();
        } else if (!binding.tryLock()) {
            throw new HasseException("cannot listen on " + settings.listen() + " from an event loop while another"
                    + " thread is binding that port, which may need this loop. Build this member on another thread,"
                    + " or once the first has been built");
        }
        try {
            return addOrBind(group, receiver);
        } finally {
            binding.unlock();
        }
    }

    private Endpoint addOrBind(String group, Receiver receiver) {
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

    /** Tells whether binding may wait for this thread: to end the closing port, or to run the next one. */
    private boolean isOnLoop(@Nullable ServerPort closing) {
        EventLoopGroup loops = settings.eventLoopGroup();
        if (loops == null) {
            return closing != null && closing.threads.eventLoop.inEventLoop();
        }
        for (EventExecutor loop : loops) {
            if (loop.inEventLoop()) {
                return true;
            }
        }
        return false;
    }
}
