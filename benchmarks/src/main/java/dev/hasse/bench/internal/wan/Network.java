package dev.hasse.bench.internal.wan;

/** Members that each have an uplink of the same rate, with the same round trip between any two. */
record Network(int members, int kilobitsPerSecond, int roundTripMillis) {
    long bytesPerSecond() {
        return kilobitsPerSecond * 125L;
    }

    long delayNanos() {
        return roundTripMillis * 500_000L;
    }

    /** How long these bytes occupy an uplink. */
    long transmitNanos(long bytes) {
        return bytes * 1_000_000_000L / bytesPerSecond();
    }

    /** The same for a multicast, which crosses its sender's uplink once for each receiver. */
    long multicastNanos(long bytes) {
        return transmitNanos(bytes * (members - 1));
    }
}
