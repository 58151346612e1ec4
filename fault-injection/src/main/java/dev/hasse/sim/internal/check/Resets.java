package dev.hasse.sim.internal.check;

import dev.hasse.Message;
import dev.hasse.Reset;
import java.util.ArrayList;
import java.util.List;

/** P6 for one process: each incarnation that ended is accounted for, message by message. */
final class Resets {
    private final Checker checker;
    private final List<Life> untold = new ArrayList<>();

    Resets(Checker checker) {
        this.checker = checker;
    }

    void ended(Life life) {
        untold.add(life);
    }

    void checkTold(Life life) {
        if (!untold.isEmpty()) {
            fail(life + " went on in the place of " + untold.get(0) + " without onReset", List.of());
        }
    }

    void onReset(Life life, Reset reset) {
        Life previous = checker.findLife(reset.previous());
        if (previous == null
                || previous.index == life.index
                || !previous.id.name().equals(life.id.name())) {
            fail(life + " was told of a reset of " + reset.previous() + ", which it never was", List.of());
            return;
        }
        Fact last = null;
        for (Message message : reset.undelivered()) {
            Fact fact = checker.find(message.event().id());
            if (fact == null
                    || !fact.owner.id.name().equals(life.id.name())
                    || !fact.body.message()
                    || fact.body.checksum() != Checker.checksum(message.payloadBuffer())) {
                fail(life + " was handed back " + message.event().id() + ", which it never sent", List.of());
                return;
            }
            if ((fact.handedBack && !fact.owner.durable) || (last != null && last.rank >= fact.rank)) {
                fail(life + " was handed back " + fact + " twice or out of order", List.of(fact.story()));
            }
            if (life.seen.covers(fact)) {
                fail(life + " was handed back " + fact + ", which the group has", List.of(fact.story()));
            }
            fact.handedBack = true;
            life.handedBack.add(fact);
            last = fact;
        }
        // Each incarnation that ended gets a reset of its own, oldest first.
        List<Life> told = untold.subList(0, untold.indexOf(previous) + 1);
        told.forEach(ended -> account(life, ended, reset.complete()));
        told.clear();
    }

    private void account(Life life, Life ended, boolean complete) {
        Life.History history = life.history;
        Fact handedBack = null;
        for (Fact fact : ended.events) {
            if (fact.handedBack) {
                handedBack = fact;
            } else if (fact.body.message() && fact.sequence <= ended.certain()) {
                boolean mayHaveBeenStable = !complete && (ended.seen.covers(fact) || ended.seenBefore.covers(fact));
                if (handedBack != null) {
                    fail(life + " was handed back " + handedBack + " but not the later " + fact, List.of(fact.story()));
                }
                if (mayHaveBeenStable) {
                    continue;
                }
                if (life.sharesHistoryWith(ended)) {
                    life.vouchedFor.raise(ended.index, fact.sequence);
                } else if (history == null || !history.inherited().covers(fact)) {
                    fail(
                            life + " joined a group that never got " + fact + ", and was not handed it back"
                                    + (complete ? ", though the reset claims to be complete" : ""),
                            List.of(fact.story()));
                }
            }
        }
    }

    private void fail(String what, List<String> evidence) {
        checker.fail(Promise.NO_SILENT_LOSS, what, evidence);
    }
}
