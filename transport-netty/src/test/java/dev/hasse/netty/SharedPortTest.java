package dev.hasse.netty;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.HasseException;
import dev.hasse.contract.Authority;
import dev.hasse.contract.Clock;
import dev.hasse.contract.Machine;
import dev.hasse.contract.Peer;
import dev.hasse.contract.Scope;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Loop;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.net.BindException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One transport with a fixed port, and the endpoints of several groups on it. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SharedPortTest extends SocketTest {
    private final String address = Machine.freeAddress();
    private final NettyTransport shared = at(address);

    @ParameterizedTest(name = "with TLS: {0}")
    @ValueSource(booleans = {false, true})
    void eachGroupGetsOnlyItsOwnFramesOnOneThread(boolean tls, @TempDir Path directory) throws Exception {
        if (tls) {
            Authority authority = new Authority("ca");
            Authority.install(directory, authority.issue("node"), authority);
        }
        NettyTransport.Builder builder = tls ? tlsFrom(directory) : NettyTransport.builder();
        NettyTransport here = builder.listen(address).build();
        List<Peer> ours = List.of(in("a", here), in("b", here), in("c", here));
        NettyTransport there = builder.listen(Machine.freeAddress()).build();
        List<Peer> theirs = List.of(in("a", there), in("b", there), in("c", there));

        for (int i = 0; i < 3; i++) {
            exchange(theirs.get(i), ours.get(i), "to " + i);
        }

        for (int i = 0; i < 3; i++) {
            assertThat(ours.get(i).address()).isEqualTo(address);
            assertThat(ours.get(i).heard()).containsExactly("to " + i);
            assertThat(theirs.get(i).heard()).containsExactly("to " + i);
        }
        assertThat(ioThreads()).hasSize(1);
        assertThat(logs.lines()).isEmpty();
    }

    @Test
    void aLoopThatAnotherThreadNeedsForBindingIsRefusedAtOnce() throws Exception {
        EventLoop loop = EventLoops.single("nio");
        scope.add(() -> loop.shutdownGracefully(0, 0, SECONDS).await(5, SECONDS));
        NettyTransport transport =
                NettyTransport.builder().listen(address).eventLoopGroup(loop).build();
        FutureTask<Peer> first = new FutureTask<>(() -> in("a", transport));
        Thread binder = new Thread(first);
        binder.setDaemon(true);

        Future<Peer> onLoop = loop.submit(() -> {
            binder.start();
            Clock.REAL.until("the other thread to wait for this loop", () -> binder.getState() == Thread.State.WAITING);
            return in("b", transport);
        });

        assertThatThrownBy(() -> onLoop.get(20, SECONDS))
                .cause()
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll(address, "from an event loop", "another thread");
        exchange(in("a", plain()), first.get(20, SECONDS), "the first is built");
        exchange(in("b", plain()), loop.submit(() -> in("b", transport)).get(20, SECONDS), "and now the second");
    }

    @Test
    void withPortZeroEachStillGetsAPortOfItsOwn() {
        NettyTransport transport = plain();
        assertThat(in("a", transport).address()).isNotEqualTo(in("b", transport).address());
    }

    @Test
    void aSecondMemberOfOneGroupFindsThePortTaken() {
        Peer first = in("a", shared);
        assertThatThrownBy(() -> in("a", shared))
                .isInstanceOf(HasseException.class)
                .hasMessageContainingAll(address, "the port is taken", "group \"a\"")
                .hasCauseInstanceOf(BindException.class);
        assertThatThrownBy(() -> in("b", at(address))).hasMessageContaining("the same NettyTransport");
        exchange(in("a", plain()), first, "unharmed");
    }

    @Test
    void closingTheFirstGroupKeepsTheOthersConnectionsAndTheLastFreesThePort() throws IOException {
        Peer first = in("a", shared);
        Peer second = in("b", shared);
        exchange(in("a", plain()), first, "before");
        Socket socket = connectTo(address);
        socket.getOutputStream().write(Hellos.hello(1, 1, "b", "127.0.0.1:1"));
        socket.getOutputStream().write(Hellos.frame(new byte[] {'1'}));
        second.awaitHeard("1");

        first.close();

        socket.getOutputStream().write(Hellos.frame(new byte[] {'2'}));
        second.awaitHeard("2");
        exchange(in("b", plain()), second, "a new connection");
        Peer again = in("a", shared);
        exchange(in("a", plain()), again, "reopened");
        again.close();
        second.close();
        readToEnd(socket);
        assertThat(ioThreads()).isEmpty();
        in("c", at(address)).close();
        exchange(in("a", plain()), in("a", shared), "the transport binds again");
    }

    @Test
    void aGroupThatIsNotThereLooksLikeAMemberThatIsDown() {
        in("a", shared);
        in("b", shared);
        NettyTransport there = at(Machine.freeAddress());
        in("a", there);
        Peer early = in("c", there);

        assertThat(early.probe(address)).contains("no member of this group");
        logs.awaitLine("this port has no member of group \"c\"");
        assertThat(logs.warnings()).isEmpty();
        assertThat(in("typo", plain()).probe(address)).contains("it belongs to group \"a\", not \"typo\"");
        early.sayUntilHeard(in("c", shared), "now it is");
    }

    @Test
    void aBadPeerOrAFailingTaskHarmsOnlyItsOwnGroup() throws IOException {
        Peer broken = in("a", shared);
        Peer sound = in("b", shared);
        Peer remote = in("b", plain());
        exchange(remote, sound, "before");

        assertThat(scope.peer(plain(), "a", 2).probe(address)).contains("wire version");
        Socket socket = connectTo(address);
        socket.getOutputStream().write(Hellos.hello(1, 1, "a", remote.address()));
        socket.getOutputStream().write(new byte[] {127, 0, 0, 0});
        readToEnd(socket);
        broken.endpoint().loop().execute(() -> {
            throw new AssertionError("a bug");
        });
        logs.awaitLine("a bug");
        logs.clear();

        exchange(remote, sound, "after");
        assertThat(logs.lines()).noneMatch(line -> line.contains("\"b\""));
    }

    @Test
    void aGroupWhoseLaneIsFullHoldsUpNoOther() throws IOException {
        Peer flooding = in("a", shared);
        Peer quiet = in("b", shared);
        Proxied frozen = proxied();
        Peer deaf = in("a", frozen.transport());
        exchange(flooding, deaf, "before");
        frozen.proxy().freeze();

        Clock.REAL.until(
                "the lane to fill",
                () -> flooding.ask(endpoint -> {
                    boolean taken = IntStream.range(0, 32)
                            .allMatch(i -> endpoint.send(deaf.address(), new byte[200_000], Lane.DATA));
                    endpoint.flush();
                    return !taken;
                }));

        exchange(in("b", plain()), quiet, "meanwhile");
    }

    /** Two groups pass one task back and forth, so that neither ever has a backlog, and yet Netty always has a task. */
    @Test
    void groupsThatKeepTheLoopBusyStillLetItReadForAnother() {
        Loop one = in("a", shared).endpoint().loop();
        Loop other = in("b", shared).endpoint().loop();
        Peer quiet = in("c", shared);
        Peer remote = in("c", plain());
        exchange(remote, quiet, "before");
        AtomicBoolean busy = new AtomicBoolean(true);
        scope.add(() -> busy.set(false));
        AtomicInteger tasks = new AtomicInteger();
        CompletableFuture<Integer> tasksUntilRead = new CompletableFuture<>();
        quiet.react(frame -> tasksUntilRead.complete(tasks.get()));

        one.execute(() -> {
            // Returns once the frame is in the socket, which this thread is yet to poll.
            remote.say(address, "meanwhile");
            alternate(one, other, tasks, busy);
        });

        assertThat(tasksUntilRead.join()).isLessThan(30);
    }

    @Test
    void groupsOpenAndCloseFromManyThreadsAtOnce() {
        List<CompletableFuture<Void>> workers = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            String group = "g" + i;
            Peer remote = in(group, plain());
            Runnable rounds = () -> {
                for (int round = 0; round < 15; round++) {
                    try (Peer peer = in(group, shared)) {
                        peer.sayUntilHeard(remote, "round " + round);
                    }
                }
            };
            workers.add(CompletableFuture.runAsync(rounds, task -> new Thread(task).start()));
        }
        workers.forEach(CompletableFuture::join);
        Clock.REAL.until("the threads to end", () -> ioThreads().isEmpty());
    }

    @Test
    void aGroupCanBeOpenedOnTheLoop() {
        Peer opened = in("a", shared).ask(endpoint -> in("b", shared));
        exchange(in("b", plain()), opened, "hello");
    }

    @Test
    void aPortThatGoesOnKeepsNothingOfAClosedGroup() {
        Peer first = new Scope().peer(shared, "a", 1);
        in("b", shared);
        exchange(in("a", plain()), first, "hello");
        first.close();
        WeakReference<Peer> receiver = new WeakReference<>(first);
        first = null;

        Clock.REAL.until("the receiver to be collected", () -> {
            System.gc();
            return receiver.refersTo(null);
        });
    }

    @Test
    void everyGroupIsToldWhenTheApplicationsLoopShutsDown() {
        EventLoop loop = EventLoops.single("nio");
        NettyTransport transport =
                NettyTransport.builder().listen(address).eventLoopGroup(loop).build();
        List<Peer> peers = List.of(in("a", transport), in("b", transport));

        loop.shutdownGracefully(0, 0, SECONDS).syncUninterruptibly();

        peers.forEach(peer -> assertThat(peer.awaitFailure()).hasMessageContaining("shut down"));
        assertThatThrownBy(() -> in("c", transport)).hasMessageContaining("shut down");
    }

    /** Each task takes at least 100 µs, so the count of tasks bounds their time from below on any machine. */
    private static void alternate(Loop here, Loop next, AtomicInteger tasks, AtomicBoolean busy) {
        for (long start = System.nanoTime(); System.nanoTime() - start < 100_000; ) {
            Thread.onSpinWait();
        }
        tasks.incrementAndGet();
        if (busy.get()) {
            next.execute(() -> alternate(next, here, tasks, busy));
        }
    }

    private Peer in(String group, NettyTransport transport) {
        return scope.peer(transport, group, 1);
    }

    private List<String> ioThreads() {
        return Machine.threadNames().stream()
                .filter(name -> name.startsWith("hasse-io-" + port(address) + "-"))
                .toList();
    }
}
