package dev.hasse.causal.internal.stability;

import dev.hasse.causal.internal.model.Aliases;
import dev.hasse.causal.internal.model.Limits;
import dev.hasse.causal.internal.model.Malformed;
import dev.hasse.causal.internal.wire.Ids;
import dev.hasse.causal.internal.wire.proto.Wire;
import dev.hasse.time.MemberId;
import java.util.LinkedHashMap;
import java.util.Map;

/** The entries of a delivered vector that one report holds. */
public final class Entries {
    final MemberId[] members;
    final long[] sequences;

    private Entries(int count) {
        members = new MemberId[count];
        sequences = new long[count];
    }

    /** Reads what {@link Reporter} wrote. The aliases must include those that the report itself declares. */
    public static Entries read(Wire.Report report, Aliases aliases) {
        Malformed.unless(report.getDeliveredCount() <= 2 * Limits.SLOTS, "a report that names too many members");
        Malformed.unless(report.getDeliveredCount() % 2 == 0, "a vector cut short");
        Entries entries = new Entries(report.getDeliveredCount() / 2);
        long alias = -1;
        for (int i = 0; i < entries.members.length; i++) {
            long skipped = report.getDelivered(2 * i);
            Malformed.unless(skipped >= 0 && skipped < Limits.SLOTS, "an alias out of range");
            alias += skipped + 1;
            entries.members[i] = aliases.get(alias);
            entries.sequences[i] = Ids.sequence(report.getDelivered(2 * i + 1));
        }
        return entries;
    }

    public static Entries of(Map<MemberId, Long> vector) {
        Entries entries = new Entries(vector.size());
        int next = 0;
        for (Map.Entry<MemberId, Long> entry : vector.entrySet()) {
            entries.members[next] = entry.getKey();
            entries.sequences[next++] = entry.getValue();
        }
        return entries;
    }

    public boolean isEmpty() {
        return members.length == 0;
    }

    public Map<MemberId, Long> toMap() {
        Map<MemberId, Long> vector = new LinkedHashMap<>();
        for (int i = 0; i < members.length; i++) {
            vector.put(members[i], sequences[i]);
        }
        return vector;
    }
}
