package dev.hasse.netty.internal;

import dev.hasse.HasseException;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoop;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.ServerSocketChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;

/**
 * One I/O implementation: the JDK's NIO, or native epoll. Immutable.
 *
 * <p>This is the only class that may use what Netty 4.1 and 4.2 do not share. Whatever may be missing at run time, one
 * line's loops or the optional epoll, is named only in a nested class that is loaded when it is known to be there.
 */
enum IoBackend {
    NIO,
    EPOLL;

    private static final boolean NETTY_4_2 = hasClass("io.netty.channel.IoEventLoop");

    static IoBackend best() {
        return hasEpoll() ? EPOLL : NIO;
    }

    static IoBackend of(EventLoop loop) {
        if (NIO.runs(loop)) {
            return NIO;
        }
        if (hasEpoll() && EPOLL.runs(loop)) {
            return EPOLL;
        }
        throw new HasseException(
                NETTY_4_2
                        ? "eventLoopGroup must be built on NioIoHandler or EpollIoHandler"
                        : "eventLoopGroup must be a NioEventLoopGroup or an EpollEventLoopGroup");
    }

    /** Returns a new loop, which starts its one thread with its first task. Shutting the loop down frees everything. */
    EventLoop newLoop(ThreadFactory threads) {
        return NETTY_4_2 ? Netty42.newLoop(this, threads) : Netty41.newLoop(this, threads);
    }

    Supplier<ServerSocketChannel> listeners() {
        return this == NIO ? NioServerSocketChannel::new : Native::newListener;
    }

    Supplier<SocketChannel> sockets() {
        return this == NIO ? NioSocketChannel::new : Native::newSocket;
    }

    private boolean runs(EventLoop loop) {
        return NETTY_4_2 ? Netty42.runs(this, loop) : Netty41.runs(this, loop);
    }

    private static boolean hasEpoll() {
        try {
            return Epoll.isAvailable();
        } catch (LinkageError notOnClassPath) {
            return false;
        }
    }

    private static boolean hasClass(String name) {
        try {
            Class.forName(name, false, EventLoop.class.getClassLoader());
            return true;
        } catch (ClassNotFoundException e) {
            return false;
        }
    }

    private static final class Native {
        private Native() {}

        static ServerSocketChannel newListener() {
            return new EpollServerSocketChannel();
        }

        @SuppressWarnings("deprecation") // Only in 4.2.
        static EventLoopGroup newGroup(ThreadFactory threads) {
            return new EpollEventLoopGroup(1, threads);
        }

        static SocketChannel newSocket() {
            return new EpollSocketChannel();
        }
    }

    private static final class Netty42 {
        private Netty42() {}

        static EventLoop newLoop(IoBackend io, ThreadFactory threads) {
            // Not an EventLoopGroup: shutting one down starts Netty's global thread, which delays the JVM's exit.
            return new SingleThreadIoEventLoop(
                    null, threads, io == NIO ? NioIoHandler.newFactory() : EpollIoHandler.newFactory());
        }

        static boolean runs(IoBackend io, EventLoop loop) {
            return loop instanceof IoEventLoop ioLoop
                    && ioLoop.isIoType(io == NIO ? NioIoHandler.class : EpollIoHandler.class);
        }
    }

    @SuppressWarnings("deprecation") // Only in 4.2.
    private static final class Netty41 {
        private Netty41() {}

        /** In 4.1 only a group can make a loop. */
        static EventLoop newLoop(IoBackend io, ThreadFactory threads) {
            // Called through the interface, because the classes' own next() returns a type of 4.2.
            EventLoopGroup group = io == NIO ? new NioEventLoopGroup(1, threads) : Native.newGroup(threads);
            return group.next();
        }

        static boolean runs(IoBackend io, EventLoop loop) {
            return io == NIO
                    ? loop.parent() instanceof NioEventLoopGroup
                    : loop.parent() instanceof EpollEventLoopGroup;
        }
    }
}
