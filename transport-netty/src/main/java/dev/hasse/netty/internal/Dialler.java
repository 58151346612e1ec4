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

/** Dials one advertised address, one attempt at a time, with longer pauses while attempts fail. */
final class Dialler implements Handshake.Outcome {
    private final Local local;
    private final HostPort target;
    private final Handshake.Outcome outcome;
    private Iterator<InetSocketAddress> untried = Collections.emptyIterator();
    private @Nullable Future<?> pause;
    private @Nullable Handshake handshake;
    private boolean busy;
    private boolean stopped;
    private long startedNanos;
    private long notBeforeNanos;
    private long backOffNanos = Limits.FIRST_REDIAL.toNanos();

    Dialler(Local local, HostPort target, Handshake.Outcome outcome) {
        this.local = local;
        this.target = target;
        this.outcome = outcome;
        this.notBeforeNanos = local.loop().nanoTime();
    }

    /** Makes one attempt when the pause is over, unless one is under way or due. */
    void request() {
        if (busy || pause != null || stopped) {
            return;
        }
        long waitNanos = notBeforeNanos - local.loop().nanoTime();
        if (waitNanos > 0) {
            pause = local.eventLoop().schedule(this::attempt, waitNanos, NANOSECONDS);
        } else {
            attempt();
        }
    }

    /** Learns that the peer is there. An attempt under way goes on, since the peer may be sending on it already. */
    void peerIsUp() {
        cancelPause();
        backOffNanos = Limits.FIRST_REDIAL.toNanos();
        notBeforeNanos = local.loop().nanoTime() + backOffNanos;
    }

    /** Gives up an attempt that hangs. A young one is spared, or an impatient caller would never get connected. */
    void abandonIfHanging() {
        if (local.loop().nanoTime() - startedNanos > Limits.LAST_REDIAL.toNanos()) {
            abandon();
        }
    }

    void stop() {
        stopped = true;
        cancelPause();
        abandon();
    }

    @Override
    public void shaken(Channel channel, Hello peer) {
        if (peer.address().equals(target.toString())) {
            idle();
            outcome.shaken(channel, peer);
        } else {
            Sockets.abort(channel);
            failed(Failure.refused("the member there advertises another address, " + peer.address()));
        }
    }

    @Override
    public void failed(Failure failure) {
        if (untried.hasNext() && !failure.refusal() && !stopped) {
            dialNext();
            return;
        }
        idle();
        // Jitter keeps the members that lost one peer from all returning to it in step.
        notBeforeNanos = local.loop().nanoTime() + ThreadLocalRandom.current().nextLong(backOffNanos / 2, backOffNanos);
        backOffNanos = Math.min(2 * backOffNanos, Limits.LAST_REDIAL.toNanos());
        outcome.failed(failure);
    }

    private void attempt() {
        pause = null;
        busy = true;
        startedNanos = local.loop().nanoTime();
        local.sockets().resolve(target, this::resolved);
    }

    private void resolved(List<InetSocketAddress> addresses) {
        untried = addresses.iterator();
        if (addresses.isEmpty()) {
            failed(Sockets.unresolved(target));
        } else if (!stopped) {
            dialNext();
        }
    }

    private void dialNext() {
        Handshake started = local.sockets().dial(untried.next(), target.toString(), this);
        if (started != null && !started.isOver()) {
            handshake = started;
        }
    }

    private void abandon() {
        if (handshake != null) {
            handshake.abandon();
            idle();
        }
    }

    private void idle() {
        busy = false;
        handshake = null;
    }

    private void cancelPause() {
        if (pause != null) {
            pause.cancel(false);
            pause = null;
        }
    }
}
