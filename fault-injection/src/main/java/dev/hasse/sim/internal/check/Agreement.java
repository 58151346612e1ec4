package dev.hasse.sim.internal.check;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** P3, and what P5 and P6 promise for the end: the members that stayed hold all that any of them holds or sent. */
final class Agreement {
    private Agreement() {}

    static @Nullable Violation check(Checker checker, List<Life> stayed) {
        Cut sent = new Cut();
        Cut held = new Cut();
        Cut vouchedFor = new Cut();
        for (Life life : stayed) {
            if (!life.sharesHistoryWith(stayed.get(0))) {
                return new Violation(Promise.AGREEMENT, life + " and " + stayed.get(0) + " are in separate groups");
            }
            sent.raise(life.index, life.certain());
            held.absorb(life.held());
            vouchedFor.absorb(life.vouchedFor);
        }
        for (Life life : stayed) {
            Fact missing = checker.firstMissing(life, life.held(), held, null);
            if (missing != null) {
                return lacks(Promise.AGREEMENT, life, missing, "which another member holds or depends on");
            }
            missing = checker.firstMissing(life, life.held(), sent, null);
            if (missing != null) {
                Promise promise = missing.owner.unsure ? Promise.DURABILITY : Promise.AVAILABILITY;
                return lacks(promise, life, missing, "whose sender is still a member");
            }
            missing = checker.firstMissing(life, life.held(), vouchedFor, null);
            if (missing != null) {
                return lacks(Promise.NO_SILENT_LOSS, life, missing, "and its sender's reset did not hand it back");
            }
            for (Fact fact : life.handedBack) {
                if (held.covers(fact)) {
                    return new Violation(
                            Promise.NO_SILENT_LOSS,
                            fact + " was handed back to " + life + ", but the group has it",
                            List.of(fact.story()));
                }
            }
        }
        return null;
    }

    private static Violation lacks(Promise promise, Life life, Fact missing, String why) {
        return new Violation(promise, life + " never delivered " + missing + ", " + why, List.of(missing.story()));
    }
}
