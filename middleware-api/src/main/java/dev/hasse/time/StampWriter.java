package dev.hasse.time;

import dev.hasse.time.internal.ByteWriter;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Writes the body of a stored value. A member, or a shared table of departed members, is spelled out where it first
 * occurs and is a number from then on.
 */
final class StampWriter {
    private final ByteWriter out = new ByteWriter();
    private final Map<MemberId, Integer> members = new HashMap<>();
    private final Map<VectorTime, Integer> tables = new HashMap<>();

    void count(int count) {
        out.number(count);
    }

    void event(Event event) {
        member(event.id().member());
        time(event.time());
        // The sequence numbers follow from the time.
        count(event.predecessors().size());
        event.predecessors().stream().sorted().forEach(predecessor -> member(predecessor.member()));
    }

    void time(VectorTime time) {
        if (time.shared == null) {
            out.number(0);
        } else {
            Integer known = tables.putIfAbsent(time.shared, tables.size() + 1);
            out.number(known == null ? tables.size() : known);
            if (known == null) {
                entries(time.shared);
            }
        }
        entries(time);
    }

    private void entries(VectorTime time) {
        out.number(Arrays.stream(time.counts).filter(count -> count > 0).count());
        for (int i = 0; i < time.members.length; i++) {
            if (time.counts[i] > 0) {
                member(time.members[i]);
                out.number(time.counts[i]);
            }
        }
    }

    private void member(MemberId member) {
        Integer known = members.putIfAbsent(member, members.size());
        out.number(known == null ? members.size() - 1 : known);
        if (known == null) {
            out.member(member);
        }
    }

    byte[] toByteArray() {
        return out.toByteArray();
    }
}
