package dev.hasse.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Receiver;
import dev.hasse.spi.Transport;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Function;

/** An endpoint with a receiver that records what it is told, and notices being called at the wrong time. */
public final class Peer implements Receiver, AutoCloseable {
    public final Queue<Frame> frames = new ConcurrentLinkedQueue<>();
    public final Queue<String> writable = new ConcurrentLinkedQueue<>();
    public final Set<String> receiving = ConcurrentHashMap.newKeySet();
    public final Set<String> disconnected = ConcurrentHashMap.newKeySet();

    /** Entries read "seed is address" or "seed failed: reason". */
    public final Queue<String> seeds = new ConcurrentLinkedQueue<>();

    /** The causes passed to {@code onFailure}. More than one violates the SPI. */
    public final Queue<Throwable> failures = new ConcurrentLinkedQueue<>();

    /** What {@code isJoining} answers. */
    public volatile boolean joining;

    private final Queue<String> breaches = new ConcurrentLinkedQueue<>();
    private final Clock clock;
    private final int wireVersion;
    private final Endpoint endpoint;
    private volatile Consumer<Frame> reaction = frame -> {};
    private volatile Runnable failureReaction = () -> {};
    private volatile boolean inCall;
    private volatile boolean closed;

    @SuppressWarnings("ArrayRecordComponent") // Frames are compared by their parts.
    public record Frame(String from, byte[] bytes) {
        public String text() {
            return new String(bytes, UTF_8);
        }
    }

    Peer(Transport transport, String group, int wireVersion, Clock clock) {
        this.clock = clock;
        this.wireVersion = wireVersion;
        this.endpoint = transport.open(group, this);
    }

    public Endpoint endpoint() {
        return endpoint;
    }

    public String address() {
        return endpoint.address();
    }

    /** Runs this on the loop for each frame that arrives. */
    public void react(Consumer<Frame> reaction) {
        this.reaction = reaction;
    }

    /** Runs this inside {@link #onFailure}. */
    public void reactToFailure(Runnable reaction) {
        this.failureReaction = reaction;
    }

    public Throwable awaitFailure() {
        clock.until("the endpoint to fail", () -> !failures.isEmpty());
        return failures.peek();
    }

    /** Calls the endpoint on its loop, and waits for the result. */
    public <T> T ask(Function<Endpoint, T> call) {
        CompletableFuture<T> result = CompletableFuture.supplyAsync(
                () -> {
                    inCall = true;
                    try {
                        return call.apply(endpoint);
                    } finally {
                        inCall = false;
                    }
                },
                endpoint.loop());
        clock.until("a task on the loop", result::isDone);
        return result.join();
    }

    public void run(Consumer<Endpoint> call) {
        ask(unused -> {
            call.accept(endpoint);
            return true;
        });
    }

    public void say(String address, String text) {
        run(unused -> {
            assertThat(endpoint.send(address, text.getBytes(UTF_8), Lane.CONTROL))
                    .isTrue();
            endpoint.flush();
        });
    }

    /** Repeats a frame until it arrives, as the protocol does after a fault. */
    public void sayUntilHeard(Peer other, String text) {
        clock.until(text + " to get through", () -> {
            say(other.address(), text);
            pass(Duration.ofMillis(10));
            return other.heard().contains(text);
        });
    }

    public void discover(String text, String... addresses) {
        run(unused -> endpoint.discover(List.of(addresses), text.getBytes(UTF_8)));
    }

    /** Probes one seed, and returns the first outcome. */
    public String probe(String seed) {
        seeds.clear();
        discover("probe", seed);
        clock.until("the outcome of a probe", () -> !seeds.isEmpty());
        return seeds.peek();
    }

    /** Waits for a timer on the loop, for showing that something does not happen. */
    public void pass(Duration time) {
        CompletableFuture<Void> passed = new CompletableFuture<>();
        run(unused -> endpoint.loop().schedule(() -> passed.complete(null), time.toNanos()));
        clock.until("a timer", passed::isDone);
    }

    /** Returns the short frames, as text. */
    public List<String> heard() {
        return frames.stream()
                .filter(frame -> frame.bytes.length < 256)
                .map(Frame::text)
                .toList();
    }

    public void awaitHeard(String text) {
        clock.until(text + " to arrive", () -> heard().contains(text));
    }

    @Override
    public int wireVersion() {
        return wireVersion;
    }

    @Override
    public void onFrame(String from, byte[] bytes) {
        checkCall("onFrame");
        Frame frame = new Frame(from, bytes);
        frames.add(frame);
        reaction.accept(frame);
    }

    @Override
    public void onReceiving(String from) {
        checkCall("onReceiving");
        receiving.add(from);
    }

    @Override
    public void onDisconnected(String address) {
        checkCall("onDisconnected");
        disconnected.add(address);
    }

    @Override
    public void onWritable(String address) {
        checkCall("onWritable");
        writable.add(address);
    }

    @Override
    public void onSeedReached(String seed, String address) {
        checkCall("onSeedReached");
        seeds.add(seed + " is " + address);
    }

    @Override
    public void onSeedFailed(String seed, String reason) {
        checkCall("onSeedFailed");
        seeds.add(seed + " failed: " + reason);
    }

    @Override
    public void onSeedPending(String seed, String address) {
        checkCall("onSeedPending");
    }

    @Override
    public void onSeedSettled(String seed, String address) {
        checkCall("onSeedSettled");
    }

    @Override
    public boolean isJoining() {
        checkCall("isJoining");
        return joining;
    }

    @Override
    public void onFailure(Throwable cause) {
        if (inCall || closed || !failures.isEmpty()) {
            breaches.add("onFailure was called inside a call to the endpoint, after closing, or twice");
        }
        failureReaction.run();
        failures.add(cause);
    }

    @Override
    public void close() {
        endpoint.close();
        closed = true;
        assertThat(breaches).isEmpty();
    }

    private void checkCall(String method) {
        if (!failures.isEmpty()) {
            breaches.add(method + " was called after onFailure");
        }
        if (inCall || closed || (endpoint != null && !endpoint.loop().inLoop())) {
            breaches.add(method + " was called inside a call to the endpoint, after closing, or off the loop");
        }
    }
}
