package dev.hasse.causal.internal.support;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The memory for unstable messages that members with the default retentionBudget share. It only counts: nothing is
 * reserved, and any member may use all of it. Once three quarters are in use, every member's senders are held to its
 * floor. The floors add up to at most another eighth, and the rest is for callbacks, which cannot wait. Thread-safe.
 */
public final class RetentionPool {
    /** A smaller change is not passed on, so that senders of different groups seldom meet at this lock. */
    private static final long STEP_BYTES = 8 * 1024;

    public static final long NO_FLOOR = Long.MAX_VALUE;

    private final long limitBytes;
    private final Set<Account> accounts = new LinkedHashSet<>();
    private volatile long usedBytes;
    private volatile long floorBytes = NO_FLOOR;
    private volatile long changes;

    public RetentionPool(long limitBytes) {
        this.limitBytes = limitBytes;
    }

    /** Returns the account of a member that shares with nobody, and so is never held to a floor. */
    public static Account unshared() {
        return new RetentionPool(0).open(() -> {});
    }

    /** The action runs, on any thread and perhaps under locks, whenever the floor has changed. It must only signal. */
    public Account open(Runnable onFloorChanged) {
        Account account = new Account(onFloorChanged);
        change(() -> accounts.add(account));
        return account;
    }

    private void change(Runnable change) {
        List<Account> told;
        synchronized (this) {
            change.run();
            long floor = isUsedUp() ? limitBytes / 8 / roundedUp(accounts.size()) : NO_FLOOR;
            if (floor == floorBytes) {
                return;
            }
            floorBytes = floor;
            changes = changes + 1;
            told = new ArrayList<>(accounts);
        }
        told.forEach(account -> account.onFloorChanged.run());
    }

    /** A lone member is bound by its own budget. The gap between the two marks keeps the floor from flapping. */
    private boolean isUsedUp() {
        return accounts.size() > 1 && usedBytes >= limitBytes / 8 * (floorBytes == NO_FLOOR ? 6 : 5);
    }

    /** To a power of two, so that the floor, of which peers must be told, seldom changes as members come and go. */
    private static long roundedUp(int members) {
        return Integer.highestOneBit(2 * members - 1);
    }

    /** One member's part. */
    public final class Account implements AutoCloseable {
        /** What the member has sent, counted as it is stamped. */
        public final Gauge sent = new Gauge();

        /** What it holds of the other members' messages. */
        public final Gauge received = new Gauge();

        private final Runnable onFloorChanged;

        private Account(Runnable onFloorChanged) {
            this.onFloorChanged = onFloorChanged;
        }

        public boolean isShared() {
            return limitBytes > 0;
        }

        /** Returns the budget that this member is held to for now, or {@link #NO_FLOOR}. */
        public long floorBytes() {
            return floorBytes;
        }

        /** Counts the changes of the floor, which shows one that was undone before anyone looked. */
        public long changes() {
            return changes;
        }

        public boolean isFull() {
            return usedBytes >= limitBytes;
        }

        public long poolUsedBytes() {
            return usedBytes;
        }

        public long poolLimitBytes() {
            return limitBytes;
        }

        @Override
        public void close() {
            change(() -> {
                if (accounts.remove(this)) {
                    usedBytes = usedBytes - sent.bytes - received.bytes;
                }
            });
        }

        /** One amount that an account holds. */
        public final class Gauge {
            private volatile long bytes;

            public void set(long now) {
                long before = bytes;
                if (isShared() && (Math.abs(now - before) >= STEP_BYTES || (now == 0 && before != 0))) {
                    change(() -> {
                        if (accounts.contains(Account.this)) {
                            usedBytes = usedBytes + now - bytes;
                            bytes = now;
                        }
                    });
                }
            }
        }
    }
}
