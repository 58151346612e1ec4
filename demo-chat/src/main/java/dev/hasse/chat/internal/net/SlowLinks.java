package dev.hasse.chat.internal.net;

import dev.hasse.spi.Endpoint;
import dev.hasse.spi.ForwardingReceiver;
import dev.hasse.spi.Lane;
import dev.hasse.spi.Loop;
import dev.hasse.spi.Receiver;
import dev.hasse.spi.Transport;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Delays the frames that come from chosen addresses. Meanwhile this member's control frames are delayed too, or it
 * would fetch a late line from a third member at once, and there would be nothing to watch.
 */
public final class SlowLinks {
    private static final long MAX_HELD_BYTES = 64 << 20;

    private final Map<String, Long> delayNanos = new ConcurrentHashMap<>();

    /** Sets the delay of what comes from an address; zero ends it. Thread-safe. */
    public void delay(String address, Duration delay) {
        if (delay.isZero()) {
            delayNanos.remove(address);
        } else {
            delayNanos.put(address, delay.toNanos());
        }
    }

    public void clear() {
        delayNanos.clear();
    }

    public Transport wrap(Transport transport) {
        return (group, receiver) -> {
            Inbound inbound = new Inbound(receiver);
            Outbound outbound = new Outbound(transport.open(group, inbound));
            inbound.outbound = outbound;
            return outbound;
        };
    }

    private long longestDelayNanos() {
        return delayNanos.isEmpty()
                ? 0
                : delayNanos.values().stream().max(Long::compare).orElse(0L);
    }

    private final class Inbound extends ForwardingReceiver {
        private volatile @Nullable Outbound outbound;

        Inbound(Receiver receiver) {
            super(receiver);
        }

        @Override
        public void onFrame(String from, byte[] frame) {
            Long nanos = delayNanos.get(from);
            Outbound opened = outbound;
            if (nanos == null || opened == null) {
                super.onFrame(from, frame);
            } else {
                opened.later(nanos, frame, () -> super.onFrame(from, frame));
            }
        }
    }

    private final class Outbound implements Endpoint {
        private final Endpoint endpoint;
        private long heldBytes;

        Outbound(Endpoint endpoint) {
            this.endpoint = endpoint;
        }

        /** Past the limit the frame is lost, which a transport is allowed and the group repairs. */
        void later(long nanos, byte[] frame, Runnable pass) {
            if (heldBytes + frame.length <= MAX_HELD_BYTES) {
                heldBytes += frame.length;
                Runnable release = () -> {
                    heldBytes -= frame.length;
                    pass.run();
                    endpoint.flush();
                };
                endpoint.loop().schedule(release, nanos);
            }
        }

        @Override
        public boolean send(String address, byte[] frame, Lane lane) {
            long nanos = lane == Lane.CONTROL ? longestDelayNanos() : 0;
            if (nanos == 0) {
                return endpoint.send(address, frame, lane);
            }
            later(nanos, frame, () -> endpoint.send(address, frame, lane));
            return true;
        }

        @Override
        public List<String> broadcast(List<String> addresses, byte[] frame, Lane lane) {
            return delayNanos.isEmpty()
                    ? endpoint.broadcast(addresses, frame, lane)
                    : Endpoint.super.broadcast(addresses, frame, lane);
        }

        @Override
        public String address() {
            return endpoint.address();
        }

        @Override
        public int maxFrameSize() {
            return endpoint.maxFrameSize();
        }

        @Override
        public Loop loop() {
            return endpoint.loop();
        }

        @Override
        public boolean discoversEveryone() {
            return endpoint.discoversEveryone();
        }

        @Override
        public void checkSeed(String seed) {
            endpoint.checkSeed(seed);
        }

        @Override
        public void discover(List<String> seeds, byte[] frame) {
            endpoint.discover(seeds, frame);
        }

        @Override
        public void flush() {
            endpoint.flush();
        }

        @Override
        public void disconnect(String address) {
            endpoint.disconnect(address);
        }

        @Override
        public void close() {
            endpoint.close();
        }
    }
}
