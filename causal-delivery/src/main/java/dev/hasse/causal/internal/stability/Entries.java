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

    /** Checks what can be checked without the reporter's aliases. */
    public static void checkShape(Wire.Report report) {
        Malformed.unless(report.getDeliveredCount() <= 2 * Limits.SLOTS, "a report that names too many members");
        Malformed.unless(report.getDeliveredCount() % 2 == 0, "a vector cut short");
        for (int i = 0; i < report.getDeliveredCount(); i += 2) {
            long skipped = report.getDelivered(i);
            Malformed.unless(skipped >= 0 && skipped < Limits.SLOTS, "an alias out of range");
            Ids.sequence(report.getDelivered(i + 1));
        }
    }

    /** Reads what {@link Reporter} wrote, once its shape is checked. The aliases include the report's own. */
    public static Entries read(Wire.Report report, Aliases aliases) {
        Entries entries = new Entries(report.getDeliveredCount() / 2);
        long alias = -1;
        for (int i = 0; i < entries.members.length; i++) {
            alias += report.getDelivered(2 * i) + 1;
            entries.members[i] = aliases.get(alias);
            entries.sequences[i] = report.getDelivered(2 * i + 1);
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

    public Map<MemberId, Long> toMap() {
        Map<MemberId, Long> vector = new LinkedHashMap<>();
        for (int i = 0; i < members.length; i++) {
            vector.put(members[i], sequences[i]);
        }
        return vector;
    }
}
