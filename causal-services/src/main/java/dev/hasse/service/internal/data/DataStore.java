package dev.hasse.service.internal.data;

import dev.hasse.Group;
import dev.hasse.GroupStatus;
import dev.hasse.NotMemberException;
import dev.hasse.service.internal.format.Envelope;
import dev.hasse.service.internal.format.Operation;
import dev.hasse.service.internal.format.SnapshotReader;
import dev.hasse.service.internal.format.SnapshotWriter;
import dev.hasse.service.internal.support.Name;
import dev.hasse.service.internal.write.History;
import dev.hasse.service.internal.write.OwnWrites;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.VectorTime;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The state of all replicated objects, twice: as delivered, for snapshots, and with this member's undelivered writes, for
 * readers. Concurrent operations commute, so one rule serves both, and readers never see an order change. Any thread may
 * call {@link #visible}; all else runs between deliveries.
 */
public final class DataStore implements OwnWrites {
    private static final int LEAST_REBUILD_INTERVAL = 10_000;

    private record Pending(Event event, Envelope envelope) {}

    private final Group group;
    private final History history;
    private final UnstableCells unstable = new UnstableCells();
    private final Deque<Pending> pending = new ArrayDeque<>();
    private final List<Operation> presenceToRepeat = new ArrayList<>();
    private Tables delivered = Tables.EMPTY;
    private volatile Tables visible = Tables.EMPTY;

    /** How many messages the two have been apart for. */
    private long apartFor;

    private boolean restarting;

    public DataStore(Group group, History history) {
        this.group = group;
        this.history = history;
    }

    Tables visible() {
        return visible;
    }

    @Override
    public void requireCaughtUp() {
        // After a restart, a new event follows the last one in the journal, and so all that that one followed.
        if (restarting && group.status().state() == GroupStatus.State.JOINING) {
            throw new NotMemberException(group.self().name() + " has not joined yet; nothing was sent", null);
        }
        restarting = false;
    }

    @Override
    public void onSent(Event event, Envelope envelope) {
        pending.add(new Pending(event, envelope));
        visible = apply(visible, event, envelope);
    }

    @Override
    public @Nullable Operation findUnsafe(Envelope late) {
        MemberId self = group.self();
        Tables tables = visible;
        for (Operation operation : late.operations()) {
            Object cell = operation.isOnTopic() ? null : tables.cell(Address.of(operation, self));
            boolean unsafe = switch (operation.kind()) {
                case MAP_REMOVE, SET_REMOVE -> Cells.hasOthersValues(cell, self.name());
                case REMOVE_WINS_ADD -> Cells.value(cell) == null;
                default -> false;
            };
            if (unsafe) {
                return operation;
            }
            tables = tables.apply(List.of(operation), self, null, true);
        }
        return null;
    }

    /** Takes a message that writes to objects. One that repeats an earlier message changes nothing. */
    public void onDelivered(Event event, Envelope envelope, boolean repeat) {
        EventId id = event.id();
        boolean own = !pending.isEmpty() && pending.getFirst().event().equals(event);
        if (own) {
            pending.removeFirst();
        }
        if (!repeat) {
            delivered = apply(delivered, event, envelope);
            envelope.operations().stream()
                    .filter(DataStore::leavesEvent)
                    .forEach(operation -> unstable.add(new UnstableCells.Mark(id, Address.of(operation, id.member()))));
        }
        // Only after a restart can a message come from before a pending write. Otherwise a rebuild now and then sheds
        // the stable events, and lets the two share their memory again.
        if (pending.isEmpty()
                || repeat
                || (!own && pending.getLast().event().follows(id))
                || ++apartFor > LEAST_REBUILD_INTERVAL + 8L * pending.size()) {
            rebuildVisible();
        } else if (!own) {
            visible = apply(visible, event, envelope);
        }
    }

    public void onStable(VectorTime stable) {
        stabilise(stable::covers);
    }

    /** Forgets the undelivered writes, which a reset will hand back, and notes the presence to be put again. */
    public void onIncarnationEnded(MemberId ended) {
        for (Address entry : presenceOf(ended::equals)) {
            byte[] value = Cells.value(visible.cell(entry));
            if (value != null) {
                presenceToRepeat.add(new Operation(
                        Operation.Kind.PRESENCE_PUT,
                        Name.of(entry.object()),
                        Address.entryKey(entry.key()),
                        value,
                        0,
                        Map.of()));
            }
        }
        pending.clear();
        rebuildVisible();
    }

    public List<Operation> takePresenceToRepeat() {
        List<Operation> taken = List.copyOf(presenceToRepeat);
        presenceToRepeat.clear();
        return taken;
    }

    public void onFounding() {
        stabilise(event -> true);
    }

    /** Removes the presence of all others, and returns where it was. */
    List<Address> keepPresenceOf(Set<MemberId> members) {
        List<Address> gone = presenceOf(owner -> !members.contains(owner));
        for (Address entry : gone) {
            delivered = delivered.update(entry, cell -> null);
        }
        if (!gone.isEmpty()) {
            rebuildVisible();
        }
        return gone;
    }

    public SnapshotWriter.Part capture() {
        Tables captured = delivered;
        int epoch = history.epoch();
        return out -> StoredTables.write(captured, epoch, out);
    }

    public void restore(SnapshotReader in, boolean afterRestart) throws IOException {
        unstable.clear();
        delivered = StoredTables.read(in, unstable);
        restarting = afterRestart;
        rebuildVisible();
    }

    private void stabilise(Predicate<EventId> isStable) {
        delivered = unstable.stabilise(delivered, isStable);
        if (pending.isEmpty()) {
            visible = delivered;
        }
    }

    private void rebuildVisible() {
        Tables tables = delivered;
        for (Pending write : pending) {
            if (!history.isRepeat(write.envelope().firstId(write.event().id()).member(), write.envelope())) {
                tables = apply(tables, write.event(), write.envelope());
            }
        }
        visible = tables;
        apartFor = 0;
    }

    private List<Address> presenceOf(Predicate<MemberId> owners) {
        List<Address> found = new ArrayList<>();
        visible.all(Type.PRESENCE)
                .forEach((name, table) -> table.cells().forEach((key, cell) -> {
                    if (owners.test(Address.owner(key))) {
                        found.add(new Address(Type.PRESENCE, name, key));
                    }
                }));
        return found;
    }

    private static Tables apply(Tables tables, Event event, Envelope envelope) {
        return tables.apply(envelope.operations(), event.id().member(), event, envelope.late());
    }

    private static boolean leavesEvent(Operation operation) {
        return operation.kind() == Operation.Kind.MAP_PUT
                || operation.kind() == Operation.Kind.SET_ADD
                || operation.kind() == Operation.Kind.REMOVE_WINS_REMOVE;
    }
}
