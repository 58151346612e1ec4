package dev.hasse.time;

import dev.hasse.time.internal.ByteReader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Reads what a {@link StampWriter} wrote. Bad bytes give an {@link IllegalArgumentException}. */
final class StampReader {
    private final ByteReader in;
    private final List<MemberId> members = new ArrayList<>();
    private final List<VectorTime> tables = new ArrayList<>();

    StampReader(ByteReader in) {
        this.in = in;
    }

    int count() {
        return in.count();
    }

    Event event() {
        MemberId own = member();
        VectorTime time = time();
        Set<EventId> predecessors = new HashSet<>();
        for (int left = count(); left > 0; left--) {
            MemberId member = member();
            predecessors.add(new EventId(member, time.get(member) - (member.equals(own) ? 1 : 0)));
        }
        return Event.of(new EventId(own, time.get(own)), time, predecessors);
    }

    VectorTime time() {
        int table = in.numberUpTo(tables.size() + 1);
        if (table > tables.size()) {
            tables.add(entries());
        }
        VectorTime own = entries();
        if (table == 0) {
            return own;
        }
        VectorTime shared = tables.get(table - 1);
        for (MemberId member : own.members) {
            if (shared.get(member) > 0) {
                throw new IllegalArgumentException("it counts a member twice");
            }
        }
        return new VectorTime(own.members, own.counts, shared);
    }

    private VectorTime entries() {
        MemberId[] sorted = new MemberId[count()];
        long[] counts = new long[sorted.length];
        for (int i = 0; i < sorted.length; i++) {
            sorted[i] = member();
            counts[i] = in.number();
            if (counts[i] == 0 || (i > 0 && sorted[i - 1].compareTo(sorted[i]) >= 0)) {
                throw new IllegalArgumentException("its entries are empty or out of order");
            }
        }
        return new VectorTime(sorted, counts, null);
    }

    private MemberId member() {
        int index = in.numberUpTo(members.size());
        if (index == members.size()) {
            members.add(in.member());
        }
        return members.get(index);
    }
}
