package dev.hasse.causal.internal.wire;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** The control frames and link commands that the protocol has produced, and that the driver has yet to carry out. */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes a frame, or compares commands.
public final class ControlQueue {
    private sealed interface Command {}

    private record Send(String address, byte[] frame) implements Command {}

    private record Broadcast(List<String> addresses, byte[] frame) implements Command {}

    private record Discover(List<String> seeds, byte[] frame) implements Command {}

    private record Disconnect(String address) implements Command {}

    private record Forget(String address) implements Command {}

    private final Queue<Command> commands = new ArrayDeque<>();

    public void send(String address, byte[] frame) {
        commands.add(new Send(address, frame));
    }

    public void broadcast(List<String> addresses, byte[] frame) {
        commands.add(new Broadcast(addresses, frame));
    }

    public void discover(List<String> seeds, byte[] frame) {
        commands.add(new Discover(seeds, frame));
    }

    /** Drops the link, and whatever waits to be sent on it. */
    public void disconnect(String address) {
        commands.add(new Disconnect(address));
    }

    /** Frees what waits for an address that is no longer of interest, and leaves the link alone. */
    public void forget(String address) {
        commands.add(new Forget(address));
    }

    /** A frame that finds its lane full is lost, like any other; the protocol repeats what matters. */
    public void drainTo(FrameWriter out, Fragmenter data) {
        for (Command next = commands.poll(); next != null; next = commands.poll()) {
            if (next instanceof Send send) {
                out.sendControl(List.of(send.address()), send.frame());
            } else if (next instanceof Broadcast broadcast) {
                out.sendControl(broadcast.addresses(), broadcast.frame());
            } else if (next instanceof Discover discover) {
                out.discover(discover.seeds(), discover.frame());
            } else if (next instanceof Disconnect disconnect) {
                data.forget(disconnect.address());
                out.disconnect(disconnect.address());
            } else if (next instanceof Forget forget) {
                data.forget(forget.address());
            }
        }
    }
}
