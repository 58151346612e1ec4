package dev.hasse.netty.internal;

import dev.hasse.spi.Lane;
import io.netty.channel.Channel;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Finds out who is behind each seed, and passes them a frame. A look-up or probe under way takes the newest frame. */
final class Discovery {
    private final Local local;
    private final Links links;
    private final InetSocketAddress bound;
    private final Map<String, byte[]> resolving = new HashMap<>();
    private final Map<InetSocketAddress, Probe> probes = new HashMap<>();

    /** Who answered at a socket address, for as long as that connection lasts. */
    private final Map<InetSocketAddress, Link> answered = new HashMap<>();

    Discovery(Local local, Links links, InetSocketAddress bound) {
        this.local = local;
        this.links = links;
        this.bound = bound;
    }

    void discover(String seed, byte[] frame) {
        HostPort address = HostPort.parseOrNull(seed.strip());
        if (address == null) {
            tellFailed(seed, "it is not of the form host:port");
        } else if (seed.equals(local.address())) {
            tellReached(seed, seed);
        } else if (resolving.put(seed, frame) == null) {
            local.sockets().resolve(address, sockets -> resolved(seed, address, sockets));
        }
    }

    private void resolved(String seed, HostPort address, List<InetSocketAddress> sockets) {
        byte[] frame = resolving.remove(seed);
        if (frame == null || local.loop().isStopped()) {
            return;
        }
        if (sockets.isEmpty()) {
            tellFailed(seed, Sockets.unresolved(address).reason());
        }
        for (InetSocketAddress socket : sockets) {
            Link known =
                    answered.getOrDefault(socket, links.find(HostPort.of(socket).toString()));
            if (socket.equals(bound)) {
                tellReached(seed, local.address());
            } else if (known != null && known.dropIfSilent()) {
                pass(seed, known, frame);
            } else {
                Probe probe = probes.computeIfAbsent(socket, Probe::new);
                boolean fresh = probe.framesBySeed.isEmpty();
                probe.framesBySeed.put(seed, frame);
                if (fresh) {
                    local.sockets().dial(socket, "", probe);
                }
            }
        }
    }

    private void pass(String seed, Link link, byte[] frame) {
        links.queue(List.of(link.address), frame, Lane.CONTROL);
        link.flush();
        tellReached(seed, link.address);
    }

    private void tellReached(String seed, String address) {
        local.loop().execute(() -> local.receiver().onSeedReached(seed, address));
    }

    private void tellFailed(String seed, String reason) {
        local.loop().execute(() -> local.receiver().onSeedFailed(seed, reason));
    }

    private final class Probe implements Handshake.Outcome {
        private final InetSocketAddress socket;
        private final Map<String, byte[]> framesBySeed = new LinkedHashMap<>();

        Probe(InetSocketAddress socket) {
            this.socket = socket;
        }

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // It is the future that was listened to.
        public void shaken(Channel channel, Hello peer) {
            Link link = links.adopt(channel, peer, true);
            if (link == null && !local.isSelf(peer)) {
                failed(Failure.absent("this member has no room for more peers"));
                return;
            }
            probes.remove(socket);
            if (link == null) {
                framesBySeed.keySet().forEach(seed -> tellReached(seed, local.address()));
                return;
            }
            local.log().connected(HostPort.of(socket).toString());
            answered.put(socket, link);
            channel.closeFuture().addListener(closed -> answered.remove(socket, link));
            framesBySeed.forEach((seed, frame) -> pass(seed, link, frame));
        }

        @Override
        public void failed(Failure failure) {
            probes.remove(socket);
            String where = HostPort.of(socket).toString();
            if (failure.refusal()) {
                local.log().fault("cannot connect to", where, failure);
            } else {
                // A seed that is down is no fault: lists name members that may never run.
                local.log().debug("cannot connect to", where, failure.reason());
            }
            for (String seed : framesBySeed.keySet()) {
                tellFailed(seed, seed.equals(where) ? failure.reason() : "at " + where + ", " + failure.reason());
            }
        }
    }
}
