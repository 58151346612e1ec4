package dev.hasse.bench.internal.peer;

import java.io.IOException;
import java.io.Serializable;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;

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
        List<ServerSocket> held = new ArrayList<>();
        try {
            while (held.size() < count) held.add(new ServerSocket(0, 1, InetAddress.getLoopbackAddress()));
            return held.stream().map(ServerSocket::getLocalPort).toList();
        } finally {
            for (ServerSocket socket : held) socket.close();
        }
    }
}
