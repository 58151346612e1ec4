package dev.hasse.sim.internal.network;

import dev.hasse.sim.internal.schedule.Dice;
import dev.hasse.spi.Lane;
import java.util.ArrayDeque;

/** One direction between two hosts. Each lane keeps its order, unless the weather says otherwise. */
final class Link {
    final Weather weather = new Weather();
    final Network.Host to;

    private final Network network;
    private final ArrayDeque<Packet> held = new ArrayDeque<>(0);
    private final long[] freeAtNanos = new long[2];
    private final long[] lastArrivalNanos = new long[2];

    Link(Network network, Network.Host to) {
        this.network = network;
        this.to = to;
    }

    static int index(Lane lane) {
        return lane == Lane.DATA ? 1 : 0;
    }

    void carry(Packet packet) {
        Dice dice = network.dice;
        if (weather.cut || (weather.dataCut && packet.lane == Lane.DATA) || dice.chance(weather.loss)) {
            packet.finish();
        } else if (weather.held) {
            held.add(packet);
        } else {
            int lane = index(packet.lane);
            long now = network.scheduler.nowNanos();
            freeAtNanos[lane] =
                    Math.max(now, freeAtNanos[lane]) + packet.frame.length * 1_000_000_000L / weather.bytesPerSecond;
            packet.departureNanos = freeAtNanos[lane];
            long arrival = packet.departureNanos + dice.between(weather.leastDelayNanos, weather.mostDelayNanos);
            if (dice.chance(weather.reordering)) {
                arrival += dice.between(0, weather.reorderNanos);
            } else {
                arrival = Math.max(arrival, lastArrivalNanos[lane]);
                lastArrivalNanos[lane] = arrival;
            }
            network.scheduler.after(arrival - now, packet::arrive);
            if (dice.chance(weather.repeats)) {
                long later = dice.between(0, weather.mostDelayNanos + weather.reorderNanos);
                network.scheduler.after(arrival - now + later, packet::arrive);
            }
        }
    }

    void release() {
        while (!weather.held && !held.isEmpty()) {
            carry(held.remove());
        }
    }
}
