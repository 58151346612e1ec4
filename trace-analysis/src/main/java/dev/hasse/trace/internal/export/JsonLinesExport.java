package dev.hasse.trace.internal.export;

import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import dev.hasse.trace.Execution;
import dev.hasse.trace.TraceEvent;
import dev.hasse.tracking.internal.trace.TraceLines;
import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Writes Hasse's own format. */
public final class JsonLinesExport {
    private JsonLinesExport() {}

    public static void write(List<Execution> executions, Writer out) throws IOException {
        out.write(TraceLines.HEADER);
        for (Execution execution : executions) {
            if (executions.size() > 1 || !execution.name().isEmpty()) out.write(TraceLines.execution(execution.name()));
            Map<MemberId, Long> missing = lastMissing(execution);
            if (!missing.isEmpty()) out.write(TraceLines.start(null, VectorTime.of(missing)));
            for (TraceEvent event : execution.events()) {
                out.write(TraceLines.event(event, event.text(), event.fields()));
                TraceEvent partner = event.rendezvous().orElse(event);
                if (partner.happenedBefore(event)) out.write(TraceLines.rendezvous(partner.id(), event.id()));
            }
        }
    }

    /** The cut that excuses every event which the recording lacks. */
    private static Map<MemberId, Long> lastMissing(Execution execution) {
        Map<MemberId, Long> previous = new HashMap<>();
        Map<MemberId, Long> missing = new HashMap<>();
        for (TraceEvent event : execution.events()) {
            EventId id = event.id();
            if (id.sequence() - 1 > previous.getOrDefault(id.member(), 0L)) missing.put(id.member(), id.sequence() - 1);
            previous.put(id.member(), id.sequence());
        }
        return missing;
    }
}
