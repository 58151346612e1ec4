package dev.hasse.netty.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.hasse.HasseException;
import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Loop;
import dev.hasse.spi.Receiver;
import java.security.SecureRandom;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One member's links to the others, and its place at a {@link ServerPort}. A frame goes out through {@link Links},
 * {@link Link} and {@link Outbox}, and comes in through {@link Connection} and {@link FrameReader}.
 */
@SuppressWarnings("FutureReturnValueIgnored") // Closing polls for its end.
final class NettyEndpoint implements Endpoint {
    private static final Logger LOG = LoggerFactory.getLogger(PeerLog.NAME);

    private final ServerPort port;
    private final EndpointThreads threads;
    private final EndpointContext context;
    private final Links links;
    private final SeedProber seedProber;
    private final CountDownLatch closed = new CountDownLatch(1);
    private volatile boolean closeCalled;
    private volatile boolean failed;

    NettyEndpoint(ServerPort port, String group, Receiver receiver) {
        this.port = port;
        this.threads = port.threads;
        Hello hello = new Hello(receiver.wireVersion(), new SecureRandom().nextLong(), group, port.address, "");
        this.context = new EndpointContext(
                hello,
                receiver,
                new NettyLoop(threads.eventLoop),
                threads.eventLoop,
                new Sockets(port.settings, threads),
                new PeerLog(group, port.address, System::nanoTime),
                port.settings.limits(),
                port.routes::sharesPort);
        this.links = new Links(context);
        this.seedProber = new SeedProber(context, links, port.bound);
    }

    @Override
    public String address() {
        return context.address();
    }

    @Override
    public int maxFrameSize() {
        return NettyLimits.FRAME_BYTES;
    }

    @Override
    public Loop loop() {
        return context.loop();
    }

    @Override
    public void checkSeed(String seed) {
        HostPort.parse("a seed", seed, 1);
    }

    @Override
    public void discover(List<String> seeds, byte[] frame) {
        if (accepts(frame)) {
            seeds.forEach(seed -> seedProber.discover(seed, frame));
        }
    }

    @Override
    public boolean send(String address, byte[] frame, Lane lane) {
        return broadcast(List.of(address), frame, lane).isEmpty();
    }

    @Override
    public List<String> broadcast(List<String> addresses, byte[] frame, Lane lane) {
        return accepts(frame) ? links.queue(addresses, frame, lane) : List.of();
    }

    @Override
    public void flush() {
        links.flush();
    }

    @Override
    public void disconnect(String address) {
        Link link = links.find(address);
        if (link != null) {
            link.disconnect();
        }
    }

    @Override
    public void close() {
        closeCalled = true;
        if (failed) {
            return;
        }
        if (context.loop().inLoop()) {
            startClosing();
            return;
        }
        // Use the protocol's task queue, so that tasks queued before the close still run.
        context.loop().execute(this::startClosing);
        boolean interrupted = Thread.interrupted();
        try {
            // Netty reports a loop's termination on its global thread. If this is that thread, waiting would block the
            // report.
            if (!threads.eventLoop.isTerminated()) {
                boolean unused = closed.await(NettyLimits.CLOSE.toMillis(), MILLISECONDS);
            }
            threads.awaitStop();
        } catch (InterruptedException e) {
            interrupted = true;
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    ServerPort port() {
        return port;
    }

    Routes.Route route() {
        return new Routes.Route(context, links);
    }

    /** Frees everything at once, on a loop that is shutting down or after it has terminated. */
    void abort() {
        context.loop().stop();
        if (context.loop().inLoop()) {
            links.free();
            context.sockets().closeAll();
        } else {
            links.dropFrames();
            context.sockets().closeAllWithoutLoop();
        }
        failed = !closeCalled;
    }

    /** Follows {@link #abort}, once the port is closed too. */
    void reportAbort() {
        closed.countDown();
        try {
            if (failed) {
                context.receiver()
                        .onFailure(new HasseException("the event loop of the member at " + address()
                                + " has shut down. Close members before shutting down their eventLoopGroup"));
            }
        } catch (RuntimeException e) {
            LOG.error("The receiver failed on learning that its loop has shut down", e);
        }
    }

    int linkCount() {
        return links.size();
    }

    private boolean accepts(byte[] frame) {
        if (frame.length > NettyLimits.FRAME_BYTES) {
            throw new IllegalArgumentException(
                    "a frame of " + frame.length + " bytes is over the limit of " + NettyLimits.FRAME_BYTES);
        }
        return !context.loop().isStopped();
    }

    private void startClosing() {
        if (!context.loop().isStopped()) {
            context.loop().stop();
            port.stopRouting(context.hello().group());
            links.finish();
            closeWhenFinished(System.nanoTime());
        }
    }

    private void closeWhenFinished(long startNanos) {
        if (!links.areFinished() && System.nanoTime() - startNanos < NettyLimits.LINGER.toNanos()) {
            threads.eventLoop.schedule(() -> closeWhenFinished(startNanos), 1, MILLISECONDS);
            return;
        }
        links.free();
        context.sockets().closeAll();
        // Let the loop run once more: NIO releases a closed socket's port only at the next select.
        threads.eventLoop.schedule(
                () -> {
                    port.release(this);
                    closed.countDown();
                },
                1,
                MILLISECONDS);
    }
}
