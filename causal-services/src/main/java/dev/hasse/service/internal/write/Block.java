package dev.hasse.service.internal.write;

import dev.hasse.service.internal.format.Operation;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The writes of an {@code atomically} block that is running, with those of the blocks inside it. */
public final class Block {
    final Thread thread = Thread.currentThread();
    final List<Operation> operations = new ArrayList<>();

    /** That of the innermost block, which may throw and be left out. */
    TrackedWrite.Pending write;

    long bytes;
    private @Nullable Object draft;

    Block(TrackedWrite.Pending write) {
        this.write = write;
    }

    public List<Operation> operations() {
        return operations;
    }

    /** Returns what readers in the block have made of its writes so far, unless some have been taken back since. */
    public @Nullable Object draft() {
        return draft;
    }

    public void keepDraft(Object next) {
        draft = next;
    }

    void takeBackTo(int count, long countedBytes) {
        operations.subList(count, operations.size()).clear();
        bytes = countedBytes;
        draft = null;
    }
}
