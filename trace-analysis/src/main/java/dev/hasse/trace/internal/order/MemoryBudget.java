package dev.hasse.trace.internal.order;

import dev.hasse.trace.internal.Printable;
import dev.hasse.trace.internal.graph.Location;

/** Estimates what a trace will take, to refuse it in words well before the heap runs out. */
public final class MemoryBudget {
    private final long heapBytes = Runtime.getRuntime().maxMemory();
    private long usedBytes;

    public void charge(long bytes, Location location) {
        usedBytes += bytes;
        if (usedBytes > heapBytes / 10 * 7) {
            throw new Problems.Fatal(
                    location,
                    "the trace does not fit in this JVM's heap of " + (heapBytes >> 20) + " MiB: reading stopped after "
                            + Printable.count(location.line(), "line") + ". Raise -Xmx, for example with"
                            + " HASSE_JAVA_OPTS=-Xmx" + ((heapBytes >> 28) + 1) + "g, or read fewer files");
        }
    }
}
