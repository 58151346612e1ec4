package dev.hasse.causal.internal.member;

import dev.hasse.causal.internal.wire.Codec;
import dev.hasse.spi.Receiver;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The receiver that the transport is opened with. The real one needs the endpoint, so it can be built only afterwards.
 * Frames that come before then are dropped, as any frame may be.
 */
final class DeferredReceiver implements Receiver {
    private volatile @Nullable Receiver target;
    private @Nullable Throwable earlyFailure;

    void bind(Receiver receiver) {
        Throwable failure;
        synchronized (this) {
            target = receiver;
            failure = earlyFailure;
        }
        if (failure != null) {
            receiver.onFailure(failure);
        }
    }

    @Override
    public int wireVersion() {
        return Codec.VERSION;
    }

    @Override
    public void onFrame(String from, byte[] frame) {
        Receiver receiver = target;
        if (receiver != null) {
            receiver.onFrame(from, frame);
        }
    }

    @Override
    public void onReceiving(String from) {
        forward(receiver -> receiver.onReceiving(from));
    }

    @Override
    public void onDisconnected(String address) {
        forward(receiver -> receiver.onDisconnected(address));
    }

    @Override
    public void onWritable(String address) {
        forward(receiver -> receiver.onWritable(address));
    }

    @Override
    public void onSeedReached(String seed, String address) {
        forward(receiver -> receiver.onSeedReached(seed, address));
    }

    @Override
    public void onSeedFailed(String seed, String reason) {
        forward(receiver -> receiver.onSeedFailed(seed, reason));
    }

    @Override
    public void onSeedPending(String seed, String address) {
        forward(receiver -> receiver.onSeedPending(seed, address));
    }

    @Override
    public void onSeedSettled(String seed, String address) {
        forward(receiver -> receiver.onSeedSettled(seed, address));
    }

    @Override
    public boolean isJoining() {
        Receiver receiver = target;
        return receiver != null && receiver.isJoining();
    }

    @Override
    public void onFailure(Throwable cause) {
        synchronized (this) {
            if (target == null) {
                earlyFailure = cause;
                return;
            }
        }
        forward(receiver -> receiver.onFailure(cause));
    }

    private void forward(Consumer<Receiver> call) {
        Receiver receiver = target;
        if (receiver != null) {
            call.accept(receiver);
        }
    }
}
