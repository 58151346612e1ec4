package dev.hasse.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.StateTransfer;
import dev.hasse.causal.CausalGroup;
import dev.hasse.time.AbstractEvent;
import dev.hasse.time.Event;
import dev.hasse.time.Relation;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/**
 * Finds operations that should have taken turns and did not, such as a backup during a migration. An operation is any
 * number of steps on any members. Each is kept as one {@link AbstractEvent}, however many steps it has.
 */
public final class OverlapFinder implements GroupListener, StateTransfer {
    private static final int MAX_NAME_CHARS = 200;

    private final NavigableMap<String, AbstractEvent> operations = new TreeMap<>();
    private final Group group;

    /** Builds the member. Call {@code group().join(finder)} next. */
    public OverlapFinder(CausalGroup.Builder member) {
        group = member.stateTransfer(this).build();
    }

    public Group group() {
        return group;
    }

    /** Announces that this member has done a step of the operation. */
    public Event step(String operation) {
        if (operation.length() > MAX_NAME_CHARS) {
            throw new IllegalArgumentException("an operation's name has at most " + MAX_NAME_CHARS + " characters");
        }
        return group.multicast(operation.getBytes(UTF_8));
    }

    /** Returns a sentence for each pair of operations of which neither was over before the other began. */
    public CompletableFuture<List<String>> overlaps() {
        return group.read(() -> {
            List<String> found = new ArrayList<>();
            operations.forEach((xName, x) -> operations.tailMap(xName, false).forEach((yName, y) -> {
                if (!Relation.ALL_BEFORE_ALL.holds(x, y) && !Relation.ALL_BEFORE_ALL.holds(y, x)) {
                    found.add(describe(xName, x, yName, y));
                }
            }));
            return found;
        });
    }

    private static String describe(String xName, AbstractEvent x, String yName, AbstractEvent y) {
        if (x.concurrentWith(y)) {
            return xName + " and " + yName + " ran without sight of each other";
        }
        if (x.precedes(y) && y.precedes(x)) {
            return xName + " and " + yName + " were interleaved";
        }
        return x.precedes(y)
                ? yName + " began without sight of the end of " + xName
                : xName + " began without sight of the end of " + yName;
    }

    @Override
    public void onMessage(Message message) {
        operations.merge(message.text(), AbstractEvent.of(List.of(message.event())), AbstractEvent::union);
    }

    /** Announces lost steps again. They then count as done now, which may show as an overlap that has to be checked. */
    @Override
    public void onReset(Reset reset) {
        reset.undelivered().forEach(message -> step(message.text()));
    }

    @Override
    public Snapshot snapshot() {
        Map<String, AbstractEvent> copy = new TreeMap<>(operations);
        return stream -> {
            DataOutputStream out = new DataOutputStream(stream);
            out.writeInt(copy.size());
            for (Map.Entry<String, AbstractEvent> operation : copy.entrySet()) {
                out.writeUTF(operation.getKey());
                operation.getValue().writeTo(out);
            }
        };
    }

    @Override
    public void restore(InputStream stream) throws IOException {
        operations.clear();
        DataInputStream in = new DataInputStream(stream);
        for (int left = in.readInt(); left > 0; left--) {
            operations.put(in.readUTF(), AbstractEvent.readFrom(in));
        }
    }
}
