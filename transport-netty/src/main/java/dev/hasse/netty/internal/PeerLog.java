package dev.hasse.netty.internal;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Logs connection faults without flooding: once when a fault starts and once when it ends, with rate limits for each
 * peer and for all together.
 */
final class PeerLog {
    static final String NAME = "dev.hasse.netty";
    static final int LINES_PER_PEER = 6;
    static final int LINES_IN_ALL = 60;
    static final Duration PERIOD = Duration.ofMinutes(1);

    /** A fault that has not recurred for this long is logged again. */
    static final Duration REPEAT_WINDOW = Duration.ofMinutes(10);

    private static final int PEERS = 1024;
    private static final int TEXT_CHARS = 300;
    private static final Logger LOG = LoggerFactory.getLogger(NAME);

    private final String prefix;
    private final LongSupplier nanoTime;
    private final RateLimit overall;
    private final Map<String, Peer> peers = new LinkedHashMap<>(16, 0.75f, true);

    private final class Peer {
        final RateLimit rateLimit = new RateLimit(LINES_PER_PEER);
        final Map<String, Long> lastSeenNanos = new HashMap<>();
    }

    private final class RateLimit {
        private final int lines;
        private long sinceNanos = nanoTime.getAsLong();
        private int used;

        RateLimit(int lines) {
            this.lines = lines;
        }

        boolean tryAcquire() {
            long nowNanos = nanoTime.getAsLong();
            if (nowNanos - sinceNanos >= PERIOD.toNanos()) {
                sinceNanos = nowNanos;
                used = 0;
            }
            if (used == lines) {
                return false;
            }
            used++;
            return true;
        }
    }

    PeerLog(String group, String address, LongSupplier nanoTime) {
        this("Group " + quote(group) + " at " + address, nanoTime);
    }

    PeerLog(String prefix, LongSupplier nanoTime) {
        this.prefix = prefix;
        this.nanoTime = nanoTime;
        this.overall = new RateLimit(LINES_IN_ALL);
    }

    /**
     * Logs "{@code action peer: reason}". A refusal is a warning. An unreachable peer is only INFO, since the group's
     * failure detector warns of it. A repeat is DEBUG.
     */
    void fault(String action, String peer, ConnectionFailure failure) {
        long nowNanos = nanoTime.getAsLong();
        Peer state = peers.computeIfAbsent(peer, unused -> new Peer());
        if (peers.size() > PEERS) {
            peers.remove(peers.keySet().iterator().next());
        }
        state.lastSeenNanos.values().removeIf(seenNanos -> nowNanos - seenNanos >= REPEAT_WINDOW.toNanos());
        boolean known = state.lastSeenNanos.replace(failure.reason(), nowNanos) != null;
        Level level = Level.DEBUG;
        if (!known && state.rateLimit.tryAcquire() && overall.tryAcquire()) {
            if (state.lastSeenNanos.size() == 4 * LINES_PER_PEER) {
                state.lastSeenNanos.clear();
            }
            state.lastSeenNanos.put(failure.reason(), nowNanos);
            level = failure.refusal() ? Level.WARN : Level.INFO;
        }
        // Not atLevel, which applications on SLF4J 1.7 lack.
        switch (level) {
            case WARN -> LOG.warn("{} {} {}: {}", prefix, action, peer, failure.reason());
            case INFO -> LOG.info("{} {} {}: {}", prefix, action, peer, failure.reason());
            default -> debug(action, peer, failure.reason());
        }
    }

    void connected(String peer) {
        Peer state = peers.get(peer);
        if (state != null && !state.lastSeenNanos.isEmpty()) {
            state.lastSeenNanos.clear();
            LOG.info("{} is now connected to {}", prefix, peer);
        }
    }

    void debug(String action, String peer, String reason) {
        LOG.debug("{} {} {}: {}", prefix, action, peer, reason);
    }

    static String quote(String text) {
        return '"' + printable(text) + '"';
    }

    /**
     * Truncates remote text and replaces its control characters, so that it cannot forge a log line or control a
     * terminal.
     */
    static String printable(String text) {
        String shown = text.length() > TEXT_CHARS ? text.substring(0, TEXT_CHARS) + "..." : text;
        return shown.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]", "?");
    }
}
