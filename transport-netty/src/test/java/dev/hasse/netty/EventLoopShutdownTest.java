package dev.hasse.netty;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.hasse.HasseException;
import dev.hasse.contract.Clock;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Scope;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Receiver;
import io.netty.channel.EventLoop;
import io.netty.channel.epoll.Epoll;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The application shuts its EventLoopGroup down while an endpoint still runs on it. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@SuppressWarnings("FutureReturnValueIgnored") // Each test waits for what the shutdown leads to.
class EventLoopShutdownTest extends SocketTest {
    /** What the loop is doing when it is shut down. Netty takes a different exit path for each. */
    enum Shutdown {
        /** Netty closes the sockets. */
        WHILE_IDLE,
        /** Netty leaves the sockets open. */
        DURING_A_TASK,
        /** Netty leaves the sockets open, and skips its shutdown hooks because it finds a task each time. */
        WITHOUT_HOOKS
    }

    @ParameterizedTest
    @CsvSource({
        "nio, WHILE_IDLE", "nio, DURING_A_TASK", "nio, WITHOUT_HOOKS",
        "epoll, WHILE_IDLE", "epoll, DURING_A_TASK", "epoll, WITHOUT_HOOKS"
    })
    void theReceiverIsToldWhyAndEverythingIsFreed(String io, Shutdown shutdown) throws IOException {
        EventLoop loop = loop(io, shutdown);
        Peer alice = scope.peer(on(loop));
        Proxied toBob = proxied();
        Peer bob = scope.peer(toBob.transport());
        exchange(alice, bob, "before");
        alice.run(endpoint -> endpoint.send(bob.address(), new byte[1000], Lane.DATA));

        shutDown(loop, shutdown);

        assertThat(alice.awaitFailure())
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll("eventLoopGroup", "shut down", alice.address(), "Close members before");
        awaitTerminationListeners(loop);
        assertThat(alice.failures).hasSize(1);
        Clock.REAL.until("its connection to close", () -> toBob.proxy().open() == 0);
        assertThat(scope.peer(at(alice.address())).address()).isEqualTo(alice.address());
        assertThat(logs.warnings()).isEmpty();
    }

    @Test
    void theReceiverIsToldBeforeTheQuietPeriodEndsAndNoTaskRunsAfterwards() {
        EventLoop loop = loop("nio", Shutdown.WHILE_IDLE);
        Peer alice = scope.peer(on(loop));
        AtomicBoolean ran = new AtomicBoolean();
        CompletableFuture<Boolean> terminatedWhenTold = new CompletableFuture<>();
        alice.reactToFailure(() -> {
            terminatedWhenTold.complete(loop.isTerminated());
            alice.endpoint().loop().execute(() -> ran.set(true));
        });

        loop.shutdownGracefully(200, 60_000, MILLISECONDS);

        assertThat(terminatedWhenTold.join()).isFalse();
        awaitTerminationListeners(loop);
        assertThat(ran).isFalse();
    }

    @ParameterizedTest
    @EnumSource
    void closingDoesNotWaitForOnFailureToReturn(Shutdown shutdown) {
        EventLoop loop = loop("nio", shutdown);
        Peer alice = scope.peer(on(loop));
        alice.reactToFailure(() -> {
            alice.endpoint().close();
            CompletableFuture.runAsync(alice.endpoint()::close, task -> new Thread(task).start())
                    .join();
        });

        shutDown(loop, shutdown);

        assertThat(alice.awaitFailure()).isInstanceOf(HasseException.class);
    }

    @ParameterizedTest
    @EnumSource
    void aShutdownThatInterruptsClosingIsNoFailureAndFreesThePort(Shutdown shutdown) {
        EventLoop loop = loop("nio", shutdown);
        Peer alice = scope.peer(on(loop));
        exchange(alice, scope.peer(plain()), "before");

        alice.run(endpoint -> {
            endpoint.close();
            loop.shutdownGracefully(0, 0, SECONDS);
        });

        awaitTerminationListeners(loop);
        assertThat(alice.failures).isEmpty();
        assertThat(scope.peer(at(alice.address())).address()).isEqualTo(alice.address());
    }

    @Test
    void aLoopThatGoesOnKeepsNothingOfAClosedEndpoint() {
        WeakReference<Receiver> receiver = openAndClose(on(loop("nio", Shutdown.WHILE_IDLE)));

        Clock.REAL.until("the receiver to be collected", () -> {
            System.gc();
            return receiver.refersTo(null);
        });
    }

    private static WeakReference<Receiver> openAndClose(NettyTransport transport) {
        try (Peer peer = new Scope().peer(transport)) {
            return new WeakReference<>(peer);
        }
    }

    private EventLoop loop(String io, Shutdown shutdown) {
        assumeTrue(io.equals("nio") || Epoll.isAvailable(), "native epoll is not available");
        EventLoop loop = shutdown == Shutdown.WITHOUT_HOOKS ? EventLoops.withoutHooks(io) : EventLoops.single(io);
        scope.add(() -> loop.shutdownGracefully(0, 0, SECONDS).syncUninterruptibly());
        return loop;
    }

    private static NettyTransport on(EventLoop loop) {
        return NettyTransport.builder().eventLoopGroup(loop).build();
    }

    private static void shutDown(EventLoop loop, Shutdown shutdown) {
        if (shutdown == Shutdown.WHILE_IDLE) {
            loop.shutdownGracefully(0, 0, SECONDS);
        } else {
            loop.execute(() -> loop.shutdownGracefully(0, 0, SECONDS));
        }
    }

    /** Listeners are notified in order, so the endpoint's has run when this one does. */
    private static void awaitTerminationListeners(EventLoop loop) {
        CompletableFuture<Void> notified = new CompletableFuture<>();
        loop.terminationFuture().addListener(terminated -> notified.complete(null));
        notified.join();
    }
}
