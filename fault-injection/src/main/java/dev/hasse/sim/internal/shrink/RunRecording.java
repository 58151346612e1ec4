package dev.hasse.sim.internal.shrink;

import dev.hasse.Message;
import dev.hasse.Recorder;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import dev.hasse.tracking.TraceWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Function;

/** One trace for all the members of a simulated run, with each event in it once. */
public final class RunRecording implements Recorder {
    private final TraceWriter writer;
    private final Set<EventId> written = new HashSet<>();

    public RunRecording(Path file, Function<byte[], String> payloads) throws IOException {
        writer = TraceWriter.builder()
                .label(message -> payloads.apply(message.payload()))
                .create(file);
    }

    @Override
    public void onStart(MemberId self, VectorTime cut) throws IOException {
        writer.onStart(self, cut);
    }

    @Override
    public void onMessage(Message message) throws IOException {
        if (written.add(message.event().id())) {
            writer.onMessage(message);
        }
    }

    @Override
    public void onAdmission(Event event, MemberId admitted) throws IOException {
        if (written.add(event.id())) {
            writer.onAdmission(event, admitted);
        }
    }

    @Override
    public void onRemoval(Event event, MemberId removed) throws IOException {
        if (written.add(event.id())) {
            writer.onRemoval(event, removed);
        }
    }

    @Override
    public void flush() {}

    /** A member that closes leaves the file open for the others. */
    @Override
    public void close() {}

    /** Says how many of the run's events are in the file, and why any are not. */
    public String account(long events) {
        if (written.size() == events) {
            return "Recorded all " + events + " events.";
        }
        return "Recorded " + written.size() + " of the " + events + " events. No member delivered the other "
                + (events - written.size()) + ", not even the sender, which first crashed, closed or was reset.";
    }

    /** Closes the file, and throws if any write to it failed, which the members only log. */
    public void finish() throws IOException {
        try (writer) {
            writer.flush();
        }
    }
}
