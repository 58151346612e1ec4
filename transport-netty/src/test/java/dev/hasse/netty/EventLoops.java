package dev.hasse.netty;

import io.netty.channel.DefaultEventLoopGroup;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.util.concurrent.SingleThreadEventExecutor;
import java.lang.reflect.Field;
import java.util.LinkedHashSet;

/** An application's event loops, made as both Netty 4.1 and 4.2 allow, since the tests run on both. */
@SuppressWarnings("deprecation")
public final class EventLoops {
    private EventLoops() {}

    public static EventLoopGroup nio(int threads) {
        return new NioEventLoopGroup(threads);
    }

    static EventLoopGroup withoutSockets() {
        return new DefaultEventLoopGroup(1);
    }

    /** Returns a loop of "nio" or "epoll". */
    static EventLoop single(String io) {
        EventLoopGroup group = io.equals("nio") ? nio(1) : new EpollEventLoopGroup(1);
        return group.next();
    }

    /**
     * Returns a loop that never runs its shutdown hooks. It stands in for another user's tasks, which would have to
     * arrive at three exact moments. The loops of 4.1 cannot be subclassed, hence the reflection.
     */
    static EventLoop withoutHooks(String io) {
        EventLoop loop = single(io);
        try {
            Field hooks = SingleThreadEventExecutor.class.getDeclaredField("shutdownHooks");
            hooks.setAccessible(true);
            hooks.set(loop, new LinkedHashSet<Runnable>() {
                @Override
                public boolean add(Runnable hook) {
                    return false;
                }
            });
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Netty keeps its shutdown hooks elsewhere", e);
        }
        return loop;
    }
}
