package dev.hasse.sim.internal.check;

import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** The true history of a run, built from what each {@link ProcessObserver} reports. It keeps the first violation. */
public final class Checker {
    final List<IncarnationModel> incarnations = new ArrayList<>();
    final SnapshotCheck snapshots = new SnapshotCheck(this);
    final ConfirmationCheck confirmations = new ConfirmationCheck(this);

    /**
     * Whether true vector times are known exactly. They are only lower bounds once a durable member without a state
     * transfer has restarted, since nothing shows where its deliveries resumed.
     */
    boolean exact = true;

    private final Map<MemberId, IncarnationModel> byId = new HashMap<>();
    private final Map<String, VectorClock> tokens = new HashMap<>();
    private final LongSupplier clock;
    private final Consumer<Violation> onViolation;
    private @Nullable Violation violation;
    private long events;
    private long deliveries;
    private long removals;
    private long payloadDigest;

    public Checker(LongSupplier clock, Consumer<Violation> onViolation) {
        this.clock = clock;
        this.onViolation = onViolation;
    }

    /** Starts watching one process. */
    public ProcessObserver observer(boolean durable, boolean keepsState) {
        return new ProcessObserver(this, durable, keepsState);
    }

    public @Nullable Violation violation() {
        return violation;
    }

    public void report(Violation found) {
        if (violation == null) {
            violation = found;
            onViolation.accept(found);
        }
    }

    /** Returns a violation that names a message that a remaining member lacks, or null if they agree. */
    public @Nullable Violation disagreement(List<ProcessObserver> stayed) {
        List<IncarnationModel> members =
                stayed.stream().map(ProcessObserver::incarnation).toList();
        Violation found = AgreementCheck.check(this, members);
        return found != null || members.isEmpty() ? found : confirmations.missingAtTheEnd(members.get(0));
    }

    /** Says that a disk was lost or rolled back, which the promises about majorities do not cover. */
    public void onDiskLost() {
        confirmations.breakProviso();
    }

    /** Tells whether the provisos of P9 and P10 have held so far. */
    public boolean confirmationsHold() {
        return confirmations.provisoHolds();
    }

    public long events() {
        return events;
    }

    /** Returns a hash of every payload that was sent, even if it never left its member. */
    public long payloadDigest() {
        return payloadDigest;
    }

    public long deliveries() {
        return deliveries;
    }

    public long removals() {
        return removals;
    }

    public int incarnations() {
        return incarnations.size();
    }

    void fail(Promise promise, String what, List<String> evidence) {
        report(new Violation(promise, what, evidence));
    }

    String now(String happening) {
        return Describe.time(clock.getAsLong()) + "  " + happening;
    }

    void countDelivery() {
        deliveries++;
    }

    void countRemoval() {
        removals++;
    }

    Map<String, VectorClock> tokens() {
        return tokens;
    }

    IncarnationModel incarnation(MemberId id) {
        return byId.computeIfAbsent(id, key -> {
            IncarnationModel incarnation = new IncarnationModel(key, incarnations.size());
            incarnations.add(incarnation);
            return incarnation;
        });
    }

    @Nullable
    IncarnationModel findIncarnation(MemberId id) {
        return byId.get(id);
    }

    @Nullable
    TrueEvent find(EventId id) {
        IncarnationModel incarnation = byId.get(id.member());
        boolean exists = incarnation != null && id.sequence() >= 1 && id.sequence() <= incarnation.events.size();
        return incarnation != null && exists ? incarnation.event((int) id.sequence()) : null;
    }

    /** Appends an event to its member's stream, after everything in that member's past. */
    @Nullable
    TrueEvent append(EventId id, TrueEvent.Body body) {
        IncarnationModel incarnation = incarnation(id.member());
        if (incarnation.tailUnknown && !resume(incarnation, id.sequence() - 1)) {
            return null;
        }
        if (id.sequence() != incarnation.events.size() + 1) {
            fail(
                    Promise.EXACT_TIME,
                    incarnation + " numbered its event " + (incarnation.events.size() + 1) + " as " + id,
                    List.of());
            return null;
        }
        VectorClock time = incarnation.past();
        List<TrueEvent> predecessors = maximal(time);
        time.raise(incarnation.index, incarnation.events.size() + 1);
        TrueEvent trueEvent = new TrueEvent(
                incarnation, incarnation.events.size() + 1, time, predecessors, events++, clock.getAsLong(), body);
        incarnation.events.add(trueEvent);
        payloadDigest = payloadDigest * 31 + body.checksum();
        return trueEvent;
    }

    /** Returns a message to the whole group that {@code needed} covers and {@code has} does not. */
    @Nullable
    TrueEvent missingBroadcast(VectorClock has, VectorClock needed) {
        for (int index = 0; index < needed.size(); index++) {
            for (int sequence = has.get(index) + 1; sequence <= needed.get(index); sequence++) {
                if (incarnations.get(index).event(sequence).isMessageForAll()) {
                    return incarnations.get(index).event(sequence);
                }
            }
        }
        return null;
    }

    /** Returns the earliest message addressed to the member that {@code needed} covers and {@code has} does not. */
    @Nullable
    TrueEvent firstMissing(IncarnationModel member, VectorClock has, VectorClock needed, @Nullable TrueEvent except) {
        TrueEvent first = null;
        for (int index = 0; index < needed.size(); index++) {
            int through = needed.get(index);
            for (int sequence = has.get(index) + 1; sequence <= through; sequence++) {
                TrueEvent trueEvent = incarnations.get(index).event(sequence);
                if (trueEvent.isMessageFor(member) && !trueEvent.equals(except)) {
                    first = first == null || trueEvent.globalOrder < first.globalOrder ? trueEvent : first;
                    break;
                }
            }
        }
        return first;
    }

    static long checksum(ByteBuffer payload) {
        CRC32C crc = new CRC32C();
        crc.update(payload.duplicate());
        return (long) payload.remaining() << 32 | crc.getValue();
    }

    /** Drops the unsynced events that a crash lost. Losing one that was durable or delivered is a violation. */
    private boolean resume(IncarnationModel incarnation, long survivors) {
        if (survivors < incarnation.durableThrough) {
            TrueEvent lost = incarnation.event((int) Math.max(survivors, 0) + 1);
            fail(
                    Promise.DURABILITY,
                    incarnation + " restarted and used the id " + lost.id()
                            + " again, though it was durable or had been seen",
                    List.of(lost.describe()));
            return false;
        }
        if (survivors < incarnation.events.size()) {
            incarnation
                    .events
                    .subList((int) survivors, incarnation.events.size())
                    .clear();
            incarnation.lastReplyByMessage.values().removeIf(last -> last > survivors);
            tokens.values().removeIf(token -> token.get(incarnation.index) > survivors);
        }
        incarnation.tailUnknown = false;
        return true;
    }

    private List<TrueEvent> maximal(VectorClock past) {
        List<TrueEvent> latest = new ArrayList<>();
        for (int index = 0; index < past.size(); index++) {
            if (past.get(index) > 0) {
                latest.add(incarnations.get(index).event(past.get(index)));
            }
        }
        latest.sort(Comparator.comparingLong(trueEvent -> -trueEvent.globalOrder));
        List<TrueEvent> maximal = new ArrayList<>();
        VectorClock below = new VectorClock();
        for (TrueEvent trueEvent : latest) {
            if (!below.covers(trueEvent)) {
                maximal.add(trueEvent);
                below.merge(trueEvent.time);
            }
        }
        return maximal;
    }
}
