package dev.hasse.sim.internal.check;

import dev.hasse.time.MemberId;
import java.util.Collection;
import java.util.List;

/** What one incarnation was told is stable: the whole view has it, and nothing concurrent with it follows. */
final class Stability {
    private final Checker checker;
    private final Cut stable = new Cut();

    /** For each sender, the last stable message that went to the whole group. */
    private final Cut floor = new Cut();

    Stability(Checker checker) {
        this.checker = checker;
    }

    boolean covers(Fact fact) {
        return stable.covers(fact);
    }

    boolean coversAll(Life life) {
        return stable.get(life.index) == life.events.size();
    }

    void announce(Life life, Cut announced, Collection<MemberId> view) {
        checkHeld(life, life, announced);
        for (MemberId id : view) {
            Life other = checker.findLife(id);
            // A member that is being removed may drop out of the count before the view shows it.
            if (other != null && other.begun && !other.removed) {
                checkHeld(life, other, announced);
            }
        }
        for (int index = 0; index < announced.size(); index++) {
            for (int sequence = announced.get(index); sequence > stable.get(index); sequence--) {
                if (checker.lives.get(index).event(sequence).isMessageForAll()) {
                    floor.raise(index, sequence);
                    break;
                }
            }
        }
        stable.absorb(announced);
    }

    void checkFollows(Life life, Fact delivered) {
        for (int index = 0; checker.exact && index < floor.size(); index++) {
            if (floor.get(index) > delivered.time.get(index)) {
                Fact earlier = checker.lives.get(index).event(floor.get(index));
                checker.fail(
                        Promise.STABILITY,
                        life + " delivered " + delivered + ", which does not follow the stable " + earlier,
                        List.of(earlier.story(), delivered.story()));
            }
        }
    }

    private void checkHeld(Life told, Life holder, Cut announced) {
        Cut held = holder.seen;
        if (holder.durable) {
            held = held.copy();
            held.absorb(holder.seenBefore);
        }
        Fact missing = checker.firstMissing(holder, held, announced, null);
        if (missing != null) {
            checker.fail(
                    Promise.STABILITY,
                    told + " was told that " + missing + " is stable, but " + holder + " has not delivered it",
                    List.of(missing.story()));
        }
    }
}
