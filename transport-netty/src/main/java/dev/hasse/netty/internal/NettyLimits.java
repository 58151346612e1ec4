package dev.hasse.netty.internal;

import java.time.Duration;

/**
 * The limits that users cannot configure. Those that tests scale down are record components.
 *
 * @param handshake the timeout for connecting, TLS and the exchange of hellos together
 * @param maxSilence how long a connection to a seed may receive nothing before discovery replaces it
 * @param idle the interval between sweeps; a link that was unused for a whole interval is freed
 * @param pendingHandshakes the maximum number of accepted connections that have not finished their handshake
 * @param links the maximum number of peer addresses
 */
public record NettyLimits(Duration handshake, Duration maxSilence, Duration idle, int pendingHandshakes, int links) {
    public static final NettyLimits DEFAULT =
            new NettyLimits(Duration.ofSeconds(10), Duration.ofSeconds(5), Duration.ofMinutes(1), 256, 4096);

    static final int FRAME_BYTES = 256 * 1024;

    /** Twice the default send window, so that a peer that keeps up never fills it. */
    static final int DATA_LANE_BYTES = 4 * 1024 * 1024;

    static final int CONTROL_LANE_BYTES = 512 * 1024;

    /** The channel's write buffer. A control frame cannot overtake data that is already in it. */
    static final int SOCKET_BACKLOG_BYTES = 256 * 1024;

    /** Added to {@code pendingHandshakes} for each further group on a port, since a peer's groups all dial at once. */
    static final int PENDING_HANDSHAKES_PER_GROUP = 16;

    static final int CONNECTIONS_PER_LINK = 8;

    /** Dials in progress to one load balancer. More than one, so that a frozen member does not hide the others. */
    static final int DIALS_PER_SEED_ADDRESS = 8;

    static final int ADDRESSES_PER_NAME = 1024;
    static final Duration CONNECT = Duration.ofSeconds(3);
    static final Duration MIN_BACK_OFF = Duration.ofMillis(10);
    static final Duration MAX_BACK_OFF = Duration.ofSeconds(1);

    /** How long closing waits for flushed frames to leave. */
    static final Duration LINGER = Duration.ofMillis(500);

    /** How long a caller waits for closing to end. */
    static final Duration CLOSE = Duration.ofSeconds(5);
}
