package dev.hasse.bench.internal.catchup;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.bench.internal.load.Host;
import dev.hasse.causal.CausalGroup;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One member's application. It joins a new group for each trial, so that its JVM stays warm between them. */
final class Replica implements Host.Actor {
    final int index;
    Backlog backlog = new Backlog();
    private @Nullable Group group;

    Replica(int index) {
        this.index = index;
    }

    Group group() {
        return Objects.requireNonNull(group);
    }

    /** Returns the member's address. */
    String join(CausalGroup.Builder builder, GroupListener listener) {
        group = builder.memberName("m" + index).build();
        group.join(listener);
        return group.status().address();
    }

    @Override
    public void close() {
        if (group != null) group.close();
        group = null;
    }
}
