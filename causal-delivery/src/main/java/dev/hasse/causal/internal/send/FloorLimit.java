package dev.hasse.causal.internal.send;

import static dev.hasse.causal.internal.support.RetentionPool.NO_FLOOR;

import dev.hasse.causal.internal.support.RetentionPool;

/**
 * What a sender may retain while the {@link RetentionPool} of its own process, or of a peer's, is used up. Unlike a full
 * share of retention this is no ground for an eviction, since another group may be the cause. The loop updates it, and
 * any thread reads it.
 */
public final class FloorLimit {
    private final RetentionPool.Account account;
    private volatile int viewSize = 1;
    private volatile long peersFloorBytes = NO_FLOOR;
    private long seenChanges;

    public FloorLimit(RetentionPool.Account account) {
        this.account = account;
    }

    public RetentionPool.Account account() {
        return account;
    }

    /** Takes the smallest floor that a peer has reported. Returns true if waiting senders should be judged again. */
    public boolean update(int members, long smallestFloorBytes) {
        long changes = account.changes();
        boolean changed = changes != seenChanges || members != viewSize || smallestFloorBytes != peersFloorBytes;
        seenChanges = changes;
        viewSize = members;
        peersFloorBytes = smallestFloorBytes;
        return changed;
    }

    /** Returns this sender's share of the smallest floor, which is huge if there is none. */
    public long shareBytes() {
        return Math.min(account.floorBytes(), peersFloorBytes) / viewSize;
    }

    /** Like a share of retention, it keeps a quarter for callbacks, and admits any message when it is empty. */
    public boolean admits(long retainedBytes, long charge, boolean inCallback) {
        if (retainedBytes == 0 || (account.floorBytes() == NO_FLOOR && peersFloorBytes == NO_FLOOR)) {
            return true;
        }
        return inCallback
                ? !account.isFull() || retainedBytes + charge <= account.floorBytes() / viewSize
                : retainedBytes + charge <= shareBytes() / 4 * 3;
    }
}
