package dev.hasse.bench.internal.peer;

import dev.hasse.sim.internal.host.FreePorts;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A member's place in a group.
 *
 * @param ports those of all members, by index
 * @param directory scratch space that the group shares
 */
public record Seat(int index, List<Integer> ports, String directory) implements Serializable {
    public static final String HOST = "127.0.0.1";

    public int members() {
        return ports.size();
    }

    public int port() {
        return ports.get(index);
    }

    public String name() {
        return "m" + index;
    }

    public static List<Integer> freePorts(int count) throws IOException {
        int first = FreePorts.find(count);
        return IntStream.range(first, first + count).boxed().toList();
    }
}
