package dev.hasse.service.internal.write;

import dev.hasse.service.internal.format.Operation;
import java.util.ArrayList;
import java.util.List;

/** The writes of an {@code atomically} block that is running, with those of the blocks inside it. */
final class Block {
    final Thread thread = Thread.currentThread();
    final List<Operation> operations = new ArrayList<>();

    /** That of the innermost block, which may throw and be left out. */
    TrackedWrite.Pending write;

    long bytes;

    Block(TrackedWrite.Pending write) {
        this.write = write;
    }
}
