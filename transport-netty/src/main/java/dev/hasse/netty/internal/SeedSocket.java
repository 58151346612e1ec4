package dev.hasse.netty.internal;

import dev.hasse.spi.Lane;
import io.netty.channel.Channel;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * One socket address behind a seed. It connects to learn which member is there, and sends that member the discovery
 * frame.
 *
 * <p>If that member advertises another address, this one may be a load balancer's, with more members behind it. It is
 * then never settled, and a joining member dials it afresh at each probe.
 */
final class SeedSocket implements Handshake.Listener {
    private final EndpointContext context;
    private final Links links;
    private final InetSocketAddress bound;
    private final SeedOutcomes outcomes;
    private final InetSocketAddress socket;
    private final String where;

    /** The members that have answered here, each while that connection is open. */
    private final Map<Long, Link> linksByInstance = new HashMap<>();

    private byte[] frame = new byte[0];
    private int dials;

    /** Look-ups, still running, of the addresses that members here have advertised. */
    private int lookUps;

    /** Whether the last member to answer here advertises another address. */
    private boolean shared;

    /** Whether the last dial showed that no other member is here. Repeating it then keeps nobody waiting. */
    private boolean vacant;

    SeedSocket(
            EndpointContext context,
            Links links,
            InetSocketAddress bound,
            SeedOutcomes outcomes,
            InetSocketAddress socket) {
        this.context = context;
        this.links = links;
        this.bound = bound;
        this.outcomes = outcomes;
        this.socket = socket;
        this.where = HostPort.of(socket).toString();
    }

    boolean isIdle() {
        return dials == 0 && linksByInstance.isEmpty();
    }

    void announce() {
        if (!vacant) {
            outcomes.pending(where);
        }
    }

    void probe(byte[] newest, boolean joining) {
        frame = newest;
        if (socket.equals(bound)) {
            outcomes.reachedSelf(true);
            settleUnlessShared(true);
            return;
        }
        List<Link> connected = connectedLinks();
        if (!connected.isEmpty()) {
            connected.forEach(this::sendTo);
            settleUnlessShared(false);
        }
        boolean wanted = (joining && shared) || (connected.isEmpty() && dials == 0);
        if (wanted && dials + lookUps < NettyLimits.DIALS_PER_SEED_ADDRESS) {
            dials++;
            context.dial(socket, "", this);
        }
    }

    @Override
    public void onHandshake(Channel channel, Hello peer) {
        boolean self = context.isSelf(peer);
        if (self || linksByInstance.containsKey(peer.instance())) {
            Sockets.abort(channel);
        } else if (!adopt(channel, peer)) {
            onFailure(ConnectionFailure.unreachable("this member has no room for more peers"));
            return;
        }
        dials--;
        HostPort advertised = HostPort.parseOrNull(peer.address());
        if (advertised == null || (self && isOwnLoopback())) {
            onIdentified(self, self);
            return;
        }
        lookUps++;
        context.sockets().resolve(advertised, found -> {
            lookUps--;
            onIdentified(self, found.contains(socket));
        });
    }

    @Override
    public void onFailure(ConnectionFailure failure) {
        dials--;
        if (failure.refusal()) {
            context.log().fault("cannot connect to", where, failure);
        } else {
            // A seed that is down is normal: a seed list may name members that are not running.
            context.log().debug("cannot connect to", where, failure.reason());
        }
        outcomes.failed(outcomes.seed().equals(where) ? failure.reason() : "at " + where + ", " + failure.reason());
        if (failure.conclusive()) {
            settleUnlessShared(true);
        } else {
            vacant = false;
        }
    }

    private List<Link> connectedLinks() {
        Link advertisedHere = links.find(where);
        if (advertisedHere != null && advertisedHere.dropIfSilent()) {
            return List.of(advertisedHere);
        }
        return List.copyOf(linksByInstance.values()).stream()
                .filter(Link::dropIfSilent)
                .toList();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It is the future that was listened to.
    private boolean adopt(Channel channel, Hello peer) {
        Link link = links.adopt(channel, peer, true);
        if (link == null) {
            return false;
        }
        context.log().connected(where);
        linksByInstance.put(peer.instance(), link);
        channel.closeFuture().addListener(closed -> linksByInstance.remove(peer.instance()));
        sendTo(link);
        return true;
    }

    private void sendTo(Link link) {
        links.queue(List.of(link.address), frame, Lane.CONTROL);
        link.flush();
        outcomes.reached(link.address);
    }

    private void onIdentified(boolean self, boolean direct) {
        shared = !direct;
        if (shared) {
            outcomes.pending(where);
        }
        if (self) {
            outcomes.reachedSelf(direct);
        }
        settleUnlessShared(self);
    }

    private void settleUnlessShared(boolean nobodyElse) {
        boolean settled = !shared && lookUps == 0;
        vacant = settled && nobodyElse;
        if (settled) {
            outcomes.settled(where);
        }
    }

    /** Tells whether this is a loopback address at which the member listens because it listens at all addresses. */
    private boolean isOwnLoopback() {
        return bound.getAddress().isAnyLocalAddress()
                && socket.getPort() == bound.getPort()
                && (socket.getAddress().isLoopbackAddress()
                        || socket.getAddress().isAnyLocalAddress());
    }
}
