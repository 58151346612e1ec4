package dev.hasse.netty.internal;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The endpoints of one port that take connections, by group name. Thread-safe. */
final class Routes implements Handshake.Side {
    record Route(EndpointContext context, Links links) {}

    private final Map<String, Route> byGroup = new LinkedHashMap<>();
    private boolean shared;

    /** Answers a peer whose group is not here, so that it can tell that from a broken connection. */
    private @Nullable Route fallback;

    /** Returns false if that group has a route already. */
    synchronized boolean add(Route route) {
        if (byGroup.putIfAbsent(route.context().hello().group(), route) != null) {
            return false;
        }
        shared |= byGroup.size() > 1;
        fallback = byGroup.values().iterator().next();
        return true;
    }

    synchronized void remove(String group) {
        byGroup.remove(group);
        fallback = byGroup.values().stream().findFirst().orElse(fallback);
    }

    synchronized int size() {
        return byGroup.size();
    }

    /** Returns the route of that group, or else another group's. There must have been one. */
    synchronized Route findOrAny(@Nullable String group) {
        return byGroup.getOrDefault(group, requireNonNull(fallback));
    }

    @Override
    public Hello helloFor(@Nullable String peerGroup) {
        return findOrAny(peerGroup).context().hello();
    }

    @Override
    public synchronized boolean sharesPort() {
        return shared;
    }
}
