package dev.hasse.bench.internal.scale;

import dev.hasse.Group;
import dev.hasse.bench.internal.load.Wait;
import dev.hasse.causal.CausalGroup;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Real time, with all members in this JVM. */
abstract class RealStage implements Stage {
    private final List<Group> groups = new ArrayList<>();

    abstract void connect(CausalGroup.Builder builder, int index) throws IOException, InterruptedException;

    @Override
    public Group addMember(int index) throws IOException, InterruptedException {
        CausalGroup.Builder builder = CausalGroup.builder("scale").memberName(Crowd.name(index));
        connect(builder, index);
        Group group = Stage.build(builder);
        groups.add(group);
        return group;
    }

    @Override
    public long nowNanos() {
        return System.nanoTime();
    }

    @Override
    public void runUntil(long nanos) {
        while (nanos - nowNanos() > 0) LockSupport.parkNanos(nanos - nowNanos());
    }

    @Override
    public void runUntil(String what, BooleanSupplier condition) {
        Wait.until(what, condition);
    }

    @Override
    public void close() throws IOException {
        groups.forEach(Group::close);
    }
}
