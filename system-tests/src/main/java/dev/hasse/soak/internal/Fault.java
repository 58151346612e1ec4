package dev.hasse.soak.internal;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** What the soak does to a member. Each fault is undone before {@link #inflict} returns. */
enum Fault {
    KILL(true),
    RESTART(true),
    KILL_WHILE_HALF_CUT(true),
    PAUSE(false),
    ISOLATE(false),
    CUT_ONE_LINK(false),
    HOLD_ONE_WAY(false);

    private final boolean endsProcess;

    Fault(boolean endsProcess) {
        this.endsProcess = endsProcess;
    }

    boolean endsProcess() {
        return endsProcess;
    }

    void inflict(Cluster cluster, String victim, String other, Duration length)
            throws IOException, InterruptedException {
        switch (this) {
            case KILL -> cluster.kill(List.of(victim));
            case RESTART -> cluster.closeInOrder(victim);
            case KILL_WHILE_HALF_CUT -> {
                cluster.links().hold(victim, other);
                cluster.awaitTraffic(victim, 1);
                cluster.kill(List.of(victim));
                cluster.links().cut(Set.of(victim), Set.of(other));
            }
            case PAUSE -> cluster.node(victim).signal("STOP");
            case ISOLATE -> cluster.isolate(victim);
            case CUT_ONE_LINK -> cluster.links().cut(Set.of(victim), Set.of(other));
            case HOLD_ONE_WAY -> cluster.links().hold(victim, other);
        }
        Thread.sleep(length.toMillis());
        if (this == PAUSE) {
            cluster.node(victim).signal("CONT");
        }
        cluster.links().heal();
        cluster.startMissing();
    }
}
