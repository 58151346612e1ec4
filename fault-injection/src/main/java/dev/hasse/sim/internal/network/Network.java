package dev.hasse.sim.internal.network;

import dev.hasse.HasseException;
import dev.hasse.sim.internal.schedule.Scheduler;
import dev.hasse.sim.internal.schedule.SeededRandom;
import dev.hasse.sim.internal.schedule.SimulatedThread;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Receiver;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** Hosts and the links between them. A host's name is its address, and it has at most one open endpoint. */
public final class Network {
    /** A seed that stands for every host, as a DNS name might. */
    public static final String EVERYONE = "*";

    final Scheduler scheduler;
    final SeededRandom random;
    final Shape shape;

    private final Map<String, Host> hosts = new LinkedHashMap<>();
    private final LinkFaults defaultFaults = new LinkFaults();
    private final CRC32C crc = new CRC32C();
    private long digest;
    private long frames;
    private long bytes;
    private long dataBytes;
    private Consumer<String> wasteListener = what -> {};

    /**
     * What kind of transport this is.
     *
     * @param broker whether it finds everyone without seeds, and a broadcast is one write that reaches every endpoint
     * @param laneBytes the unread bytes at which a lane is full
     */
    public record Shape(boolean broker, int maxFrameSize, long laneBytes) {
        public static final Shape MESH = new Shape(false, 1 << 20, 4 << 20);
        public static final Shape BROKER = new Shape(true, 1 << 20, 4 << 20);
    }

    public Network(Scheduler scheduler, SeededRandom random, Shape shape) {
        this.scheduler = scheduler;
        this.random = random;
        this.shape = shape;
    }

    public SimulatedEndpoint open(String address, String group, Receiver receiver, SimulatedThread loop) {
        Host host = host(address);
        if (host.endpoint != null) {
            throw new HasseException("the address " + address + " is in use: close or crash the member there first");
        }
        SimulatedEndpoint endpoint = new SimulatedEndpoint(this, host, group, receiver, loop);
        host.endpoint = endpoint;
        return endpoint;
    }

    /** Changes one direction of one link. */
    public void change(String from, String to, Consumer<LinkFaults> change) {
        Link link = host(from).linkTo(host(to));
        change.accept(link.faults);
        link.release();
    }

    /** Changes every link, those of later hosts included. */
    public void changeAll(Consumer<LinkFaults> change) {
        change.accept(defaultFaults);
        for (Host host : hosts.values()) {
            for (Link link : host.links.values()) {
                change.accept(link.faults);
                link.release();
            }
        }
    }

    public void heal() {
        LinkFaults healthy = new LinkFaults();
        changeAll(faults -> faults.copy(healthy));
    }

    public void heal(String from, String to) {
        change(from, to, faults -> faults.copy(new LinkFaults()));
    }

    /** Names the links that lose or hold frames. */
    public List<String> faultyLinks() {
        List<String> faulty = new ArrayList<>();
        for (Host host : hosts.values()) {
            host.links.forEach((to, link) -> {
                if (link.faults.drops()) {
                    faulty.add(host.address + " -> " + to);
                }
            });
        }
        return faulty;
    }

    /** Returns a hash of every frame that has arrived, with its time, so that two runs can be compared. */
    public long digest() {
        return digest;
    }

    public long frames() {
        return frames;
    }

    /** Returns the bytes that have crossed all links, in both lanes. */
    public long bytes() {
        return bytes;
    }

    public long dataBytes() {
        return dataBytes;
    }

    /** Sets who is told, in words, when a sender fills a narrow link with repeats. */
    public void watchWaste(Consumer<String> listener) {
        wasteListener = listener;
    }

    void onWaste(String what) {
        wasteListener.accept(what);
    }

    void departed(Packet packet) {
        bytes += packet.frame.length;
        dataBytes += packet.lane == Lane.DATA ? packet.frame.length : 0;
    }

    void arrived(byte[] frame) {
        crc.reset();
        crc.update(frame);
        digest = (digest * 31 + crc.getValue()) * 31 + scheduler.nowNanos();
        frames++;
    }

    Collection<Host> hosts() {
        return hosts.values();
    }

    @Nullable
    Host find(String address) {
        return hosts.get(address);
    }

    private Host host(String address) {
        return hosts.computeIfAbsent(address, Host::new);
    }

    final class Host {
        final String address;
        final Map<String, Link> links = new LinkedHashMap<>();
        final Bottleneck uplink = new Bottleneck(Network.this);
        final Bottleneck downlink = new Bottleneck(Network.this);

        @Nullable
        SimulatedEndpoint endpoint;

        private Host(String address) {
            this.address = address;
        }

        Link linkTo(Host to) {
            Link link = links.get(to.address);
            if (link == null) {
                link = new Link(Network.this, this, to);
                link.faults.copy(defaultFaults);
                links.put(to.address, link);
            }
            return link;
        }
    }
}
