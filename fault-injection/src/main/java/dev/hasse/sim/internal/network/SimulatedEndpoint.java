package dev.hasse.sim.internal.network;

import dev.hasse.sim.internal.schedule.SimulatedThread;
import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Loop;
import dev.hasse.spi.Receiver;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A simulated endpoint. It also enforces the SPI's rules: calls only on the loop, frames within the size limit, and
 * nothing leaves before a flush.
 */
public final class SimulatedEndpoint implements Endpoint {
    private final Network network;
    private final Network.Host host;
    private final String group;
    private final Receiver receiver;
    private final SimulatedThread thread;
    private final Loop loop;
    private final Map<String, Connection> connections = new LinkedHashMap<>();
    private final List<Packet> unflushed = new ArrayList<>();
    private final ArrayDeque<Packet> inbox = new ArrayDeque<>();
    private boolean closed;

    SimulatedEndpoint(Network network, Network.Host host, String group, Receiver receiver, SimulatedThread thread) {
        this.network = network;
        this.host = host;
        this.group = group;
        this.receiver = receiver;
        this.thread = thread;
        this.loop = new SimulatedLoop(network.scheduler, thread, network.random.nextLong());
    }

    @Override
    public String address() {
        return host.address;
    }

    @Override
    public int maxFrameSize() {
        return network.shape.maxFrameSize();
    }

    @Override
    public Loop loop() {
        return loop;
    }

    @Override
    public boolean discoversEveryone() {
        return network.shape.broker();
    }

    @Override
    public void discover(List<String> seeds, byte[] frame) {
        checkUse(frame);
        if (closed) {
            return;
        }
        if (network.shape.broker()) {
            network.hosts().forEach(other -> sendAtOnce(other, frame));
            return;
        }
        for (String seed : seeds) {
            Network.Host named = network.find(seed);
            if (seed.equals(Network.EVERYONE)) {
                network.hosts().forEach(other -> trySeed(seed, other, frame));
            } else if (named == null) {
                thread.execute(() -> receiver.onSeedFailed(seed, "no such host"));
            } else {
                trySeed(seed, named, frame);
            }
        }
    }

    @Override
    public boolean send(String address, byte[] frame, Lane lane) {
        checkUse(frame);
        return queue(network.find(address), frame, lane, null);
    }

    @Override
    public List<String> broadcast(List<String> addresses, byte[] frame, Lane lane) {
        if (!network.shape.broker()) {
            return Endpoint.super.broadcast(addresses, frame, lane);
        }
        checkUse(frame);
        Object broadcast = new Object();
        Set<String> wanted = new HashSet<>(addresses);
        List<String> full = new ArrayList<>(0);
        for (Network.Host other : network.hosts()) {
            boolean named = wanted.contains(other.address);
            if (isOther(other) && (named || other.endpoint != null) && !queue(other, frame, lane, broadcast) && named) {
                full.add(other.address);
            }
        }
        return full;
    }

    @Override
    public void flush() {
        checkOnLoop();
        for (Packet packet : unflushed) {
            packet.connection.link.transmit(packet);
        }
        unflushed.clear();
    }

    @Override
    public void disconnect(String address) {
        checkOnLoop();
        Connection connection = connections.remove(address);
        if (connection != null) {
            connection.breakAt(network.scheduler.nowNanos());
        }
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            host.endpoint = null;
            thread.stop();
            unflushed.clear();
            inbox.forEach(Packet::finish);
            inbox.clear();
            connections.values().forEach(connection -> connection.link.resetConnection());
        }
    }

    /** Closes, and also loses the frames that were flushed but have not left. */
    public void crash() {
        close();
        connections.values().forEach(connection -> connection.breakAt(network.scheduler.nowNanos()));
    }

    public boolean isClosed() {
        return closed;
    }

    boolean isInSameGroupAs(SimulatedEndpoint sender) {
        return group.equals(sender.group);
    }

    void take(Packet packet) {
        inbox.add(packet);
        if (inbox.size() == 1) {
            thread.execute(this::read);
        }
    }

    void notifyWritable(String address) {
        thread.execute(() -> receiver.onWritable(address));
    }

    void notifyReceiving(String from) {
        thread.execute(() -> receiver.onReceiving(from));
    }

    void notifyDisconnected(String address) {
        thread.execute(() -> receiver.onDisconnected(address));
    }

    private void read() {
        for (Packet packet = inbox.poll(); packet != null; packet = inbox.poll()) {
            packet.finish();
            network.arrived(packet.frame);
            receiver.onFrame(packet.connection.owner.address(), packet.frame);
        }
    }

    private void trySeed(String seed, Network.Host other, byte[] frame) {
        if (!isOther(other)) {
            thread.execute(() -> receiver.onSeedReached(seed, host.address));
            return;
        }
        LinkFaults outward = host.linkTo(other).faults;
        if (other.endpoint == null || outward.blocks()) {
            String reason = other.address + (outward.blocks() ? " is unreachable" : " refused the connection");
            network.scheduler.after(
                    2 * outward.mostDelayNanos, () -> thread.execute(() -> receiver.onSeedFailed(seed, reason)));
        } else {
            thread.execute(() -> receiver.onSeedReached(seed, other.address));
            sendAtOnce(other, frame);
        }
    }

    private void sendAtOnce(Network.Host other, byte[] frame) {
        if (isOther(other) && other.endpoint != null) {
            Connection connection = connectionTo(other);
            if (connection.reserve(Lane.CONTROL, frame.length)) {
                connection.link.transmit(new Packet(connection, frame, Lane.CONTROL));
            }
        }
    }

    private boolean queue(Network.@Nullable Host to, byte[] frame, Lane lane, @Nullable Object broadcast) {
        if (to == null || closed) {
            return true;
        }
        Connection connection = connectionTo(to);
        if (!connection.reserve(lane, frame.length)) {
            return false;
        }
        Packet packet = new Packet(connection, frame, lane);
        packet.broadcast = broadcast;
        unflushed.add(packet);
        return true;
    }

    private Connection connectionTo(Network.Host to) {
        Connection connection = connections.get(to.address);
        if (connection == null) {
            connection = new Connection(this, host.linkTo(to), network.shape.laneBytes());
            connections.put(to.address, connection);
        }
        return connection;
    }

    private boolean isOther(Network.Host other) {
        return !other.address.equals(host.address);
    }

    private void checkUse(byte[] frame) {
        checkOnLoop();
        if (frame.length > maxFrameSize()) {
            throw new IllegalArgumentException(
                    "a frame of " + frame.length + " bytes exceeds maxFrameSize (" + maxFrameSize() + ")");
        }
    }

    private void checkOnLoop() {
        if (!thread.isRunning()) {
            throw new IllegalStateException("frames move only on the endpoint's loop");
        }
    }
}
