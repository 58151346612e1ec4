package dev.hasse.spi;

import java.util.Objects;

/**
 * Passes every call on to another receiver. A transport that wraps another extends it, and so also passes on the calls
 * that later releases add.
 */
public abstract class ForwardingReceiver implements Receiver {
    private final Receiver target;

    /** Creates a receiver that forwards to {@code target}. */
    protected ForwardingReceiver(Receiver target) {
        this.target = Objects.requireNonNull(target, "target");
    }

    @Override
    public int wireVersion() {
        return target.wireVersion();
    }

    @Override
    public void onFrame(String from, byte[] frame) {
        target.onFrame(from, frame);
    }

    @Override
    public void onReceiving(String from) {
        target.onReceiving(from);
    }

    @Override
    public void onDisconnected(String address) {
        target.onDisconnected(address);
    }

    @Override
    public void onWritable(String address) {
        target.onWritable(address);
    }

    @Override
    public void onSeedReached(String seed, String address) {
        target.onSeedReached(seed, address);
    }

    @Override
    public void onSeedFailed(String seed, String reason) {
        target.onSeedFailed(seed, reason);
    }

    @Override
    public void onSeedPending(String seed, String address) {
        target.onSeedPending(seed, address);
    }

    @Override
    public void onSeedSettled(String seed, String address) {
        target.onSeedSettled(seed, address);
    }

    @Override
    public boolean isJoining() {
        return target.isJoining();
    }

    @Override
    public void onFailure(Throwable cause) {
        target.onFailure(cause);
    }
}
