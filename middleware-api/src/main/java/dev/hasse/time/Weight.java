package dev.hasse.time;

/** A sum of counts, in two words so that it cannot overflow. */
record Weight(long high, long low) implements Comparable<Weight> {
    static final Weight NONE = new Weight(0, 0);

    Weight plus(long[] counts) {
        long carries = high;
        long sum = low;
        for (long count : counts) {
            sum += count;
            carries += sum >>> 63;
            sum &= Long.MAX_VALUE;
        }
        return new Weight(carries, sum);
    }

    @Override
    public int compareTo(Weight other) {
        return high != other.high ? Long.compare(high, other.high) : Long.compare(low, other.low);
    }
}
