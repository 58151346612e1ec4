package dev.hasse.bench.internal.load;

import com.sun.management.OperatingSystemMXBean;
import com.sun.management.ThreadMXBean;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.Map;

/** What a process has used so far. */
public record Usage(long cpuNanos, long allocatedBytes) implements Serializable {
    // Remembers threads that have ended, so that the sum never falls.
    private static final Map<Long, Long> ALLOCATED_BY_THREAD = new HashMap<>();

    public static synchronized Usage ofThisProcess() {
        ThreadMXBean threads = ManagementFactory.getPlatformMXBean(ThreadMXBean.class);
        for (long id : threads.getAllThreadIds()) {
            ALLOCATED_BY_THREAD.merge(id, Math.max(0, threads.getThreadAllocatedBytes(id)), Math::max);
        }
        return new Usage(
                ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getProcessCpuTime(),
                ALLOCATED_BY_THREAD.values().stream().mapToLong(Long::longValue).sum());
    }

    /** The heap in use after a full collection. */
    public static long liveHeapBytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
    }

    Usage plus(Usage other) {
        return new Usage(cpuNanos + other.cpuNanos, allocatedBytes + other.allocatedBytes);
    }

    public Usage minus(Usage other) {
        return new Usage(cpuNanos - other.cpuNanos, allocatedBytes - other.allocatedBytes);
    }
}
