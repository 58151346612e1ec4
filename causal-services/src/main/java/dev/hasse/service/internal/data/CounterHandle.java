package dev.hasse.service.internal.data;

import static java.util.Objects.requireNonNull;

import dev.hasse.service.ReplicatedCounter;
import dev.hasse.service.Subscription;
import dev.hasse.service.Write;
import dev.hasse.service.internal.format.Operation;
import java.util.function.LongConsumer;

final class CounterHandle extends Handle implements ReplicatedCounter {
    CounterHandle(ReplicatedObjects objects, String name) {
        super(objects, Type.COUNTER, name);
    }

    @Override
    public Write add(long delta) {
        return write(Operation.Kind.COUNTER_ADD, Operation.NO_BYTES, Operation.NO_BYTES, delta);
    }

    @Override
    public long get() {
        return Cells.sum(cell(Operation.NO_BYTES));
    }

    @Override
    public Subscription subscribe(LongConsumer subscriber) {
        requireNonNull(subscriber, "subscriber");
        return watch(key -> () -> subscriber.accept(get()));
    }
}
