package dev.hasse.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Loop;
import dev.hasse.spi.Transport;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What every transport must do. A transport may lose frames, but not on the healthy network that these tests give it. */
public abstract class TransportContract {
    private static final int BATCH_BYTES = 64 * 1024;
    private static final int MOST_QUEUED_BYTES = 32 << 20;
    private static final Duration MOMENT = Duration.ofMillis(30);

    @RegisterExtension
    protected final Scope scope = new Scope(this::until);

    private Peer alice;
    private Peer bob;

    /** Returns a transport whose endpoints reach those of every other that this method returns. */
    protected abstract Transport transport();

    protected Clock clock() {
        return Clock.REAL;
    }

    @BeforeEach
    void openTwo() {
        alice = scope.peer(transport());
        bob = scope.peer(transport());
    }

    @ParameterizedTest
    @EnumSource
    void carriesFramesOfEverySizeUnalteredAndNamesTheirSource(Lane lane) {
        int largest = alice.endpoint().maxFrameSize();
        assertThat(largest).isGreaterThanOrEqualTo(1024);
        for (int size : new int[] {0, 1, 1024, largest - 1, largest}) {
            byte[] frame = new byte[size];
            new Random(size).nextBytes(frame);
            alice.run(endpoint -> {
                assertThat(endpoint.send(bob.address(), frame.clone(), lane)).isTrue();
                endpoint.flush();
            });
            until("a frame of " + size + " bytes", () -> !bob.frames.isEmpty());
            Peer.Frame arrived = bob.frames.remove();
            assertThat(arrived.bytes()).isEqualTo(frame);
            assertThat(arrived.from()).isEqualTo(alice.address());
        }
    }

    @Test
    void refusesAFrameOverItsLimit() {
        byte[] frame = new byte[alice.endpoint().maxFrameSize() + 1];
        alice.run(endpoint -> assertThatThrownBy(() -> endpoint.send(bob.address(), frame, Lane.DATA))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(Integer.toString(endpoint.maxFrameSize())));
    }

    @Test
    void answersFromInsideTheReceiver() {
        bob.react(frame -> {
            bob.endpoint().send(frame.from(), bytes("yes"), Lane.DATA);
            bob.endpoint().flush();
        });
        alice.say(bob.address(), "lunch?");
        alice.awaitHeard("yes");
        assertThat(alice.frames.remove().from()).isEqualTo(bob.address());
    }

    @Test
    void broadcastsToOthersButNeverToItself() {
        Peer carol = scope.peer(transport());
        alice.run(endpoint -> {
            assertThat(endpoint.broadcast(List.of(), bytes("nobody"), Lane.DATA))
                    .isEmpty();
            assertThat(endpoint.broadcast(List.of(bob.address(), carol.address()), bytes("both"), Lane.DATA))
                    .isEmpty();
            endpoint.flush();
        });
        bob.awaitHeard("both");
        carol.awaitHeard("both");
        alice.pass(MOMENT);
        assertThat(alice.frames).isEmpty();
    }

    @Test
    void keepsADirectFrameFromOtherMembers() {
        Peer carol = scope.peer(transport());
        alice.say(bob.address(), "for bob");
        alice.say(carol.address(), "for carol");
        bob.awaitHeard("for bob");
        carol.awaitHeard("for carol");
        assertThat(carol.heard()).containsExactly("for carol");
    }

    @Test
    void aFullLaneRefusesAndThenReportsRoom() {
        int taken = alice.ask(endpoint -> {
            int count = fillDataLane(endpoint);
            assertThat(endpoint.broadcast(List.of(bob.address()), batch(-1), Lane.DATA))
                    .containsExactly(bob.address());
            endpoint.flush();
            return count;
        });
        until("room", () -> alice.writable.contains(bob.address()));
        alice.run(endpoint -> {
            assertThat(endpoint.send(bob.address(), batch(taken), Lane.DATA)).isTrue();
            endpoint.flush();
        });
        until("every batch", () -> bob.frames.size() > taken);
        assertThat(bob.frames.stream()
                        .map(frame -> ByteBuffer.wrap(frame.bytes()).getInt()))
                .containsExactlyInAnyOrderElementsOf(
                        IntStream.rangeClosed(0, taken).boxed().toList());
    }

    @Test
    void aControlFrameOvertakesAFullDataLane() {
        int taken = alice.ask(endpoint -> {
            int count = fillDataLane(endpoint);
            assertThat(endpoint.send(bob.address(), bytes("report"), Lane.CONTROL))
                    .isTrue();
            endpoint.flush();
            return count;
        });
        until("every frame", () -> bob.frames.size() > taken);
        assertThat(List.copyOf(bob.frames).subList(0, taken)).anyMatch(frame -> frame.bytes().length < BATCH_BYTES);
    }

    @Test
    void theControlLaneIsBoundedToo() {
        alice.run(endpoint -> {
            byte[] frame = new byte[1000];
            for (int bytes = 0; endpoint.send(bob.address(), frame, Lane.CONTROL); bytes += frame.length) {
                assertThat(bytes).isLessThan(MOST_QUEUED_BYTES);
            }
            endpoint.disconnect(bob.address());
        });
    }

    @Test
    void discoveryReachesTheOthersWithoutAFlush() {
        Peer carol = scope.peer(transport());
        boolean needsSeeds = !alice.endpoint().discoversEveryone();
        String[] seeds = needsSeeds ? new String[] {alice.address(), bob.address(), carol.address()} : new String[0];
        List.of(seeds).forEach(alice.endpoint()::checkSeed);
        alice.discover("anyone?", seeds);
        bob.awaitHeard("anyone?");
        carol.awaitHeard("anyone?");
        until("each seed's outcome", () -> alice.seeds.size() >= seeds.length);
        assertThat(alice.seeds)
                .containsExactlyInAnyOrderElementsOf(List.of(seeds).stream()
                        .map(seed -> seed + " is " + seed)
                        .toList());
        assertThat(bob.frames.remove().from()).isEqualTo(alice.address());
        assertThat(alice.frames).isEmpty();
    }

    @Test
    void aSeedThatIsDownIsReported() {
        bob.close();
        if (alice.endpoint().discoversEveryone()) {
            alice.discover("anyone?");
            alice.pass(MOMENT);
            assertThat(alice.seeds).isEmpty();
        } else {
            assertThat(alice.probe(bob.address())).startsWith(bob.address() + " failed: ");
        }
    }

    @Test
    void anotherGroupHearsNothing() {
        Peer stranger = scope.peer(transport(), "invoices", 1);
        alice.discover("anyone?", stranger.address());
        alice.say(stranger.address(), "psst");
        alice.say(bob.address(), "hello");
        bob.awaitHeard("hello");
        stranger.pass(MOMENT);
        assertThat(stranger.frames).isEmpty();
    }

    @Test
    void deadAndMalformedAddressesHarmNobody() {
        Peer gone = scope.peer(transport());
        gone.close();
        for (String address : List.of(gone.address(), "", "no address", "*.>", "a:b:c", "host:99999")) {
            alice.say(address, "lost");
            alice.run(endpoint -> endpoint.disconnect(address));
        }
        alice.say(bob.address(), "hello");
        bob.awaitHeard("hello");
        assertThat(bob.heard()).containsExactly("hello");
    }

    @Test
    void disconnectingDropsWhatIsQueuedAndALaterSendConnectsAfresh() {
        alice.say(bob.address(), "first");
        bob.awaitHeard("first");
        alice.run(endpoint -> {
            endpoint.send(bob.address(), bytes("dropped"), Lane.CONTROL);
            endpoint.disconnect(bob.address());
        });
        alice.say(bob.address(), "again");
        bob.awaitHeard("again");
        assertThat(bob.heard()).containsExactly("first", "again");
    }

    @Test
    void flushedFramesLeaveBeforeItCloses() {
        alice.say(bob.address(), "hello");
        bob.awaitHeard("hello");
        alice.run(endpoint -> {
            endpoint.send(bob.address(), bytes("goodbye"), Lane.CONTROL);
            endpoint.flush();
            endpoint.close();
        });
        bob.awaitHeard("goodbye");
    }

    @Test
    void onceClosedItRunsNoTaskAndHearsNoFrame() {
        AtomicBoolean ran = new AtomicBoolean();
        alice.run(endpoint -> {
            endpoint.loop().schedule(() -> ran.set(true), MOMENT.toNanos() / 3);
            endpoint.close();
        });
        alice.close();
        alice.endpoint().loop().execute(() -> ran.set(true));
        bob.say(alice.address(), "anyone?");
        bob.pass(MOMENT);
        assertThat(ran).isFalse();
        assertThat(alice.frames).isEmpty();
    }

    @Test
    void tasksRunInOrderAndNeverInline() {
        Loop loop = alice.endpoint().loop();
        Queue<Integer> order = new ConcurrentLinkedQueue<>();
        assertThat(loop.inLoop()).isFalse();
        alice.run(endpoint -> {
            assertThat(loop.inLoop()).isTrue();
            IntStream.range(0, 1000).forEach(i -> loop.execute(() -> order.add(i)));
            assertThat(order).isEmpty();
        });
        until("every task", () -> order.size() == 1000);
        assertThat(new ArrayList<>(order)).isSorted();
    }

    @Test
    void aTimerWaitsItsDelayUnlessCancelled() {
        Loop loop = alice.endpoint().loop();
        AtomicBoolean cancelledRan = new AtomicBoolean();
        AtomicLong waitedNanos = new AtomicLong(-1);
        alice.run(endpoint -> {
            long startNanos = loop.nanoTime();
            loop.schedule(() -> cancelledRan.set(true), 0).cancel();
            loop.schedule(() -> waitedNanos.set(loop.nanoTime() - startNanos), MOMENT.toNanos());
        });
        until("the timer", () -> waitedNanos.get() >= 0);
        assertThat(waitedNanos.get()).isGreaterThanOrEqualTo(MOMENT.toNanos());
        assertThat(cancelledRan).isFalse();
    }

    @Test
    void endlessTasksStarveNeitherFramesNorTimers() {
        AtomicBoolean done = new AtomicBoolean();
        Loop loop = bob.endpoint().loop();
        loop.execute(new Runnable() {
            @Override
            public void run() {
                if (!done.get()) {
                    loop.execute(this);
                }
            }
        });
        try {
            alice.say(bob.address(), "hello");
            bob.awaitHeard("hello");
            bob.pass(Duration.ofMillis(1));
        } finally {
            done.set(true);
        }
    }

    private void until(String what, BooleanSupplier condition) {
        clock().until(what, condition);
    }

    private int fillDataLane(Endpoint endpoint) {
        int count = 0;
        while (endpoint.send(bob.address(), batch(count), Lane.DATA)) {
            count++;
            assertThat(count * BATCH_BYTES).isLessThan(MOST_QUEUED_BYTES);
        }
        return count;
    }

    private static byte[] batch(int number) {
        return ByteBuffer.allocate(BATCH_BYTES).putInt(number).array();
    }

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }
}
