package dev.hasse.netty.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.netty.channel.Channel;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Connects to one advertised address, one attempt at a time, with exponential back-off after failures. */
final class Dialler implements Handshake.Listener {
    private final EndpointContext context;
    private final HostPort target;
    private final Handshake.Listener listener;
    private Iterator<InetSocketAddress> untried = Collections.emptyIterator();
    private @Nullable Future<?> backOffTimer;
    private @Nullable Handshake handshake;
    private boolean dialling;
    private boolean stopped;
    private long startedNanos;
    private long notBeforeNanos;
    private long backOffNanos = NettyLimits.MIN_BACK_OFF.toNanos();

    Dialler(EndpointContext context, HostPort target, Handshake.Listener listener) {
        this.context = context;
        this.target = target;
        this.listener = listener;
        this.notBeforeNanos = context.loop().nanoTime();
    }

    /** Makes one attempt once the back-off has passed, unless one is already running or scheduled. */
    void request() {
        if (dialling || backOffTimer != null || stopped) {
            return;
        }
        long waitNanos = notBeforeNanos - context.loop().nanoTime();
        if (waitNanos > 0) {
            backOffTimer = context.eventLoop().schedule(this::attempt, waitNanos, NANOSECONDS);
        } else {
            attempt();
        }
    }

    /**
     * Called when a connection to the peer is established. A running attempt is not cancelled, since the peer may
     * already be sending on it.
     */
    void resetBackOff() {
        cancelBackOff();
        backOffNanos = NettyLimits.MIN_BACK_OFF.toNanos();
        notBeforeNanos = context.loop().nanoTime() + backOffNanos;
    }

    /**
     * Abandons an attempt that has run for longer than the maximum back-off. A more recent one continues, or frequent
     * calls would keep any attempt from finishing.
     */
    void abandonIfHanging() {
        if (context.loop().nanoTime() - startedNanos > NettyLimits.MAX_BACK_OFF.toNanos()) {
            abandon();
        }
    }

    void stop() {
        stopped = true;
        cancelBackOff();
        abandon();
    }

    @Override
    public void onHandshake(Channel channel, Hello peer) {
        if (peer.address().equals(target.toString())) {
            endAttempt();
            listener.onHandshake(channel, peer);
        } else {
            Sockets.abort(channel);
            onFailure(ConnectionFailure.refused("the member there advertises another address, " + peer.address()));
        }
    }

    @Override
    public void onFailure(ConnectionFailure failure) {
        if (untried.hasNext() && !failure.refusal() && !stopped) {
            dialNext();
            return;
        }
        endAttempt();
        // Jitter keeps the members that lost the same peer from all redialling it at the same moment.
        notBeforeNanos =
                context.loop().nanoTime() + ThreadLocalRandom.current().nextLong(backOffNanos / 2, backOffNanos);
        backOffNanos = Math.min(2 * backOffNanos, NettyLimits.MAX_BACK_OFF.toNanos());
        listener.onFailure(failure);
    }

    private void attempt() {
        backOffTimer = null;
        dialling = true;
        startedNanos = context.loop().nanoTime();
        context.sockets().resolve(target, this::resolved);
    }

    private void resolved(List<InetSocketAddress> addresses) {
        untried = addresses.iterator();
        if (addresses.isEmpty()) {
            onFailure(Sockets.unresolved(target));
        } else if (!stopped) {
            dialNext();
        }
    }

    private void dialNext() {
        Handshake started = context.dial(untried.next(), target.toString(), this);
        if (started != null && !started.isDone()) {
            handshake = started;
        }
    }

    private void abandon() {
        if (handshake != null) {
            handshake.abandon();
            endAttempt();
        }
    }

    private void endAttempt() {
        dialling = false;
        handshake = null;
    }

    private void cancelBackOff() {
        if (backOffTimer != null) {
            backOffTimer.cancel(false);
            backOffTimer = null;
        }
    }
}
