package dev.hasse.causal.internal.send;

/**
 * Decides whether a message may be sent now. Amounts are charges: payload bytes, plus what an event costs in memory.
 * The stamper's lock guards it.
 */
public final class SendWindow {
    public enum Verdict {
        ADMITTED,
        WINDOW_FULL,
        RETENTION_FULL,
        FLOOR_FULL
    }

    /** What the loop has worked out: how much of all that was ever charged is delivered, and how much is stable. */
    public record Credit(long delivered, long stable, long shareBytes) {}

    public record Usage(long windowBytes, long retainedBytes, long shareBytes) {}

    private final long windowBytes;
    private final FloorLimit floor;
    private Credit credit;
    private long charged;
    private long refusedByRetention;

    /** How far resends, or one oversized message let into an empty share, reach into the part kept for callbacks. */
    private long overdraft;

    private long overdraftEnd;
    private long exemptCharge;

    public SendWindow(long windowBytes, long shareBytes, FloorLimit floor) {
        this.windowBytes = windowBytes;
        this.floor = floor;
        this.credit = new Credit(0, 0, shareBytes);
    }

    public Verdict judge(long charge, boolean inCallback) {
        if (inCallback) {
            // A waiting listener delivers nothing, so two of them would each hold the other's window shut.
            long limit = credit.shareBytes() + (credit.stable() < overdraftEnd ? overdraft : 0);
            if (!fits(charged - credit.stable(), charge, limit)) {
                return Verdict.RETENTION_FULL;
            }
            return floor.admits(charged - credit.stable(), charge, true) ? Verdict.ADMITTED : Verdict.FLOOR_FULL;
        }
        if (!fits(charged - credit.stable(), charge, ordinaryShare())) {
            return Verdict.RETENTION_FULL;
        }
        if (!floor.admits(charged - credit.stable(), charge, false)) {
            return Verdict.FLOOR_FULL;
        }
        return fits(charged - credit.delivered(), charge, windowBytes) ? Verdict.ADMITTED : Verdict.WINDOW_FULL;
    }

    public boolean windowHasRoom() {
        return charged - credit.delivered() < windowBytes && floor.admits(charged - credit.stable(), 0, false);
    }

    public void charge(long charge) {
        if (charged == credit.stable() && charge > ordinaryShare()) {
            overdraft = charge - ordinaryShare();
            overdraftEnd = charged + charge;
        }
        charged += charge;
        floor.account().sent.set(charged - credit.stable());
    }

    /** Sets how much may be sent past the limits: messages that a reset hands back, which are in memory already. */
    public void exempt(long charge) {
        exemptCharge = charge;
    }

    public boolean isExempt(long charge) {
        return charge <= exemptCharge;
    }

    public boolean takeExemption(long charge) {
        boolean exempt = isExempt(charge);
        exemptCharge -= exempt ? charge : 0;
        return exempt;
    }

    /** Leaves callbacks their part of the share on top of all that is charged now, until that is stable. */
    public void allowOverdraft() {
        overdraft = Math.max(0, charged - credit.stable() - ordinaryShare());
        overdraftEnd = charged;
    }

    public void onRefused(Verdict verdict, long charge) {
        if (verdict == Verdict.RETENTION_FULL) {
            refusedByRetention = charge;
        }
    }

    /** Tells whether a send has met the retention limit, and would meet it again. */
    public boolean isAtRetentionLimit() {
        if (refusedByRetention > 0 && judge(refusedByRetention, false) != Verdict.RETENTION_FULL) {
            refusedByRetention = 0;
        }
        return refusedByRetention > 0;
    }

    public void grant(Credit next) {
        credit = next;
        floor.account().sent.set(charged - credit.stable());
        isAtRetentionLimit();
    }

    public Usage usage() {
        return new Usage(charged - credit.delivered(), charged - credit.stable(), credit.shareBytes());
    }

    private long ordinaryShare() {
        return credit.shareBytes() - credit.shareBytes() / 4;
    }

    /** An empty window or share admits any message, or one larger than the limit could never leave. */
    private static boolean fits(long used, long charge, long limit) {
        return used + charge <= limit || used == 0;
    }
}
