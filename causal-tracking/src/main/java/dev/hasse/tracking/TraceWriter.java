package dev.hasse.tracking;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.hasse.Message;
import dev.hasse.Recorder;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import dev.hasse.tracking.internal.trace.Payloads;
import dev.hasse.tracking.internal.trace.TraceFile;
import dev.hasse.tracking.internal.trace.TraceLines;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Writes events as JSON Lines, for {@code hasse trace} and the trace-analysis library. Give it to a group as its {@link
 * Recorder}, or {@link #write} a tracker's events to it. Files of several writers merge by event id.
 *
 * <p>Every method is thread-safe and may block on the file. Output is buffered until {@link #flush} or {@link #close}.
 * After a failed write, every later one fails too, so that the file never has a hole.
 */
public final class TraceWriter implements Recorder {
    private final OutputStream out;
    private final Function<? super Message, String> label;
    private final boolean payloads;
    private boolean closed;
    private boolean failed;

    private TraceWriter(Builder builder, OutputStream out) throws IOException {
        this.out = new BufferedOutputStream(out, 1 << 16);
        this.label = builder.label;
        this.payloads = builder.payloads;
        try {
            emit(TraceLines.HEADER);
            flush();
        } catch (IOException e) {
            out.close();
            throw e;
        }
    }

    /** Returns a builder of a writer that records no payloads and labels each message with its size. */
    public static Builder builder() {
        return new Builder();
    }

    /** Records an event. Text beyond 65,536 characters is cut off. */
    public void write(Event event, String text) throws IOException {
        write(event, text, Map.of());
    }

    /**
     * Records an event with named fields, which the picture shows and searches.
     *
     * @throws IllegalArgumentException if there are over 10,000, or the line would exceed 32 MiB; nothing is written
     */
    public void write(Event event, String text, Map<String, String> fields) throws IOException {
        if (fields.size() > TraceLines.MAX_FIELDS) {
            throw new IllegalArgumentException(
                    "an event may have 10,000 fields, but this one has " + fields.size() + ". Nothing was written.");
        }
        emit(TraceLines.event(event, TraceLines.shorten(text), fields));
    }

    /** Marks two events, recorded in this file or another, as the halves of one synchronous exchange. */
    public void writeRendezvous(EventId send, EventId receive) throws IOException {
        emit(TraceLines.rendezvous(send, receive));
    }

    /** Says that the recording begins late: events that {@code cut} covers may be missing from it. */
    @Override
    public void onStart(MemberId self, VectorTime cut) throws IOException {
        emit(TraceLines.start(self, cut));
    }

    @Override
    public void onMessage(Message message) throws IOException {
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put("kind", "message");
        fields.put("bytes", Integer.toString(message.payloadBuffer().remaining()));
        message.destinations()
                .ifPresent(members -> fields.put(
                        "to", members.stream().sorted().map(MemberId::name).collect(Collectors.joining(", "))));
        if (payloads) Payloads.describe(message.payloadBuffer(), fields);
        write(message.event(), labelOf(message), fields);
    }

    @Override
    public void onAdmission(Event event, MemberId admitted) throws IOException {
        String text = event.id().member().equals(admitted) ? "founds the group" : "admits " + admitted.name();
        writeMembership(event, text, "admission", admitted);
    }

    @Override
    public void onRemoval(Event event, MemberId removed) throws IOException {
        String text = event.id().member().equals(removed) ? "leaves" : "evicts " + removed.name();
        writeMembership(event, text, "removal", removed);
    }

    /** Hands the buffered lines to the operating system, so that they outlive this process. It does not sync the disk. */
    @Override
    public synchronized void flush() throws IOException {
        if (closed) return;
        requireIntact();
        failed = true;
        out.flush();
        failed = false;
    }

    /** Flushes and closes the file or stream. Closing again does nothing. */
    @Override
    public synchronized void close() throws IOException {
        if (closed) return;
        closed = true;
        out.close();
    }

    private void writeMembership(Event event, String text, String kind, MemberId member) throws IOException {
        Map<String, String> fields = new LinkedHashMap<>();
        fields.put("kind", kind);
        fields.put("member", TraceLines.host(member));
        write(event, text, fields);
    }

    private String labelOf(Message message) {
        try {
            return requireNonNull(label.apply(message));
        } catch (RuntimeException e) {
            // The exception's message may quote the payload, which nobody asked to record.
            return "(the label function failed with " + e.getClass().getName() + ")";
        }
    }

    private void emit(String line) throws IOException {
        byte[] bytes = line.getBytes(UTF_8);
        if (bytes.length > TraceLines.MAX_LINE_BYTES) {
            throw new IllegalArgumentException("a trace line holds at most 32 MiB, but this one has " + bytes.length
                    + " bytes. Nothing was written. Record fewer or shorter fields.");
        }
        synchronized (this) {
            if (closed) throw new IOException("this trace writer is closed");
            requireIntact();
            failed = true;
            out.write(bytes);
            failed = false;
        }
    }

    private void requireIntact() throws IOException {
        if (failed) throw new IOException("an earlier write to this trace failed, so it ends there");
    }

    /** The settings of a writer. Not thread-safe; it may make any number of writers. */
    public static final class Builder {
        private Function<? super Message, String> label =
                message -> "message of " + message.payloadBuffer().remaining() + " bytes";
        private boolean payloads;

        private Builder() {}

        /**
         * Sets what is written as a message's text. The function also sees messages addressed to other members. If it
         * throws or returns null, the event is recorded with a text that says so.
         */
        public Builder label(Function<? super Message, String> label) {
            this.label = requireNonNull(label, "label");
            return this;
        }

        /** Sets whether payloads of up to 8 MiB are written too. They are not, by default. */
        public Builder payloads(boolean payloads) {
            this.payloads = payloads;
            return this;
        }

        /**
         * Starts a new trace in a file, replacing an earlier trace and creating missing directories.
         *
         * @throws IOException also if the file holds something else than a trace, or another writer has it open
         */
        public TraceWriter create(Path file) throws IOException {
            return new TraceWriter(this, TraceFile.open(file, false));
        }

        /**
         * Continues the trace in a file, or starts one: the choice for a member that restarts. A last line that a crash
         * cut short is removed.
         *
         * @throws IOException also if the file holds something else than a trace, or another writer has it open
         */
        public TraceWriter append(Path file) throws IOException {
            return new TraceWriter(this, TraceFile.open(file, true));
        }

        /** Starts a trace on a stream, which the writer closes when it is closed. */
        public TraceWriter writeTo(OutputStream out) throws IOException {
            return new TraceWriter(this, requireNonNull(out, "out"));
        }
    }
}
