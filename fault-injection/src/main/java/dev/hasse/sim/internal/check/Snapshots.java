package dev.hasse.sim.internal.check;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every snapshot that an application gave, under a ticket that travels at the head of its bytes. */
final class Snapshots {
    private final Checker checker;
    private final List<Taken> taken = new ArrayList<>();

    Snapshots(Checker checker) {
        this.checker = checker;
    }

    int take(Life life) {
        taken.add(new Taken(life, life.seen.copy()));
        return taken.size() - 1;
    }

    void written(int ticket, long checksum) {
        taken.get(ticket).checksum = checksum;
    }

    /** Checks that a snapshot is one that this incarnation may start from, and sets a restarted one back to it. */
    void restoring(Life life, int ticket, boolean restart) {
        Taken snapshot = find(life, ticket);
        if (snapshot == null) {
            return;
        }
        if (restart && snapshot.life.index == life.index) {
            life.seen = snapshot.seen.copy();
            return;
        }
        // A founder that kept its state may have saved it just before it began.
        boolean kept = restart && life.admission == null;
        Fact extra = checker.firstMissing(snapshot.life, life.start, snapshot.seen, null);
        Fact lacking = checker.firstMissing(snapshot.life, snapshot.seen, life.start, null);
        Fact wrong = extra != null ? extra : lacking;
        if (!kept && wrong != null) {
            checker.fail(
                    Promise.INTEGRITY,
                    life + " restored a snapshot of " + snapshot.life + " that was not cut at its admission: it "
                            + (extra != null ? "holds " : "lacks ") + wrong,
                    List.of(wrong.story()));
        }
    }

    void restored(Life life, int ticket, long checksum) {
        Taken snapshot = find(life, ticket);
        if (snapshot != null && snapshot.checksum != checksum) {
            checker.fail(Promise.INTEGRITY, life + " restored other bytes than " + snapshot.life + " wrote", List.of());
        }
    }

    private @Nullable Taken find(Life life, int ticket) {
        if (ticket < 0 || ticket >= taken.size()) {
            checker.fail(Promise.INTEGRITY, life + " restored a snapshot that nobody wrote", List.of());
            return null;
        }
        return taken.get(ticket);
    }

    private static final class Taken {
        final Life life;
        final Cut seen;
        long checksum = -1;

        Taken(Life life, Cut seen) {
            this.life = life;
            this.seen = seen;
        }
    }
}
