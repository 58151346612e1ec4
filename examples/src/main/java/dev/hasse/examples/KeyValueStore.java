package dev.hasse.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.Reset;
import dev.hasse.StateTransfer;
import dev.hasse.View;
import dev.hasse.causal.CausalGroup;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.VectorTime;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A replicated map in which a write replaces exactly the values that its writer had seen. Concurrent writes stay side
 * by side until someone who has seen them all writes again.
 *
 * <p>The state is touched only by callbacks and by {@link Group#read}, which run one at a time, so it needs no lock.
 */
public final class KeyValueStore implements GroupListener, StateTransfer {
    /** What {@link DataOutputStream#writeUTF} can store of any text. */
    static final int MAX_CHARS = 20_000;

    /** A value and its write, which is null once it is stable, since every later write then follows it. */
    private record Version(String value, @Nullable EventId write) {}

    private enum Action {
        PUT,
        REMOVE,
        /** Adds a value and replaces none. */
        ADD
    }

    private record Update(Action action, String key, String value) {
        byte[] encode() {
            if (key.contains("\n") || key.length() > MAX_CHARS || value.length() > MAX_CHARS) {
                throw new IllegalArgumentException("a key is one line, and a key or value at most 20,000 characters");
            }
            return (action + "\n" + key + "\n" + value).getBytes(UTF_8);
        }

        static Update decode(Message message) {
            String[] parts = message.text().split("\n", 3);
            return new Update(Action.valueOf(parts[0]), parts[1], parts[2]);
        }
    }

    private final Map<String, List<Version>> versions = new HashMap<>();
    private final Map<EventId, String> unstableKeys = new HashMap<>();
    private final Group group;

    /** Builds the member. Call {@code group().join(store)} next. */
    public KeyValueStore(CausalGroup.Builder member) {
        group = member.stateTransfer(this).build();
    }

    public Group group() {
        return group;
    }

    public Event put(String key, String value) {
        return group.multicast(new Update(Action.PUT, key, value).encode());
    }

    public Event remove(String key) {
        return group.multicast(new Update(Action.REMOVE, key, "").encode());
    }

    /** Returns the key's values, sorted, once this member's own earlier writes are applied. */
    public CompletableFuture<List<String>> get(String key) {
        return group.whenDelivered(group.token())
                .thenCompose(applied -> group.read(() -> versions.getOrDefault(key, List.of()).stream()
                        .map(Version::value)
                        .sorted()
                        .toList()));
    }

    /** Counts the values that still carry an event id. It falls to zero when the group is quiet and whole. */
    public CompletableFuture<Integer> unstableValues() {
        return group.read(unstableKeys::size);
    }

    @Override
    public void onMessage(Message message) {
        Update update = Update.decode(message);
        Event event = message.event();
        List<Version> kept = new ArrayList<>();
        for (Version old : versions.getOrDefault(update.key(), List.of())) {
            boolean seenByWriter = old.write() == null || event.follows(old.write());
            if (seenByWriter && update.action() != Action.ADD) {
                unstableKeys.remove(old.write());
            } else {
                kept.add(old);
            }
        }
        if (update.action() != Action.REMOVE) {
            kept.add(new Version(update.value(), event.id()));
            unstableKeys.put(event.id(), update.key());
        }
        // No tombstone is needed: causal order means that a removed write cannot arrive after its removal.
        versions.compute(update.key(), (key, replaced) -> kept.isEmpty() ? null : List.copyOf(kept));
    }

    @Override
    public void onStable(VectorTime stable) {
        dropIds(stable::covers);
    }

    /**
     * All that a lone member holds is stable. A group that is founded anew begins that way, and its events follow none of
     * the old ids, so values that kept theirs could never be replaced.
     */
    @Override
    public void onViewChange(View view) {
        if (view.members().size() == 1) {
            dropIds(write -> true);
        }
    }

    private void dropIds(Predicate<EventId> stable) {
        for (EventId write : unstableKeys.keySet().stream().filter(stable).toList()) {
            versions.computeIfPresent(
                    unstableKeys.remove(write),
                    (key, values) -> values.stream()
                            .map(version ->
                                    write.equals(version.write()) ? new Version(version.value(), null) : version)
                            .toList());
        }
    }

    /**
     * Saves the values that the group never got. Sent again as puts, they would follow the restored state and wipe out
     * values that their writer never saw; for the same reason a lost removal is not repeated.
     */
    @Override
    public void onReset(Reset reset) {
        Map<String, List<String>> lost = new LinkedHashMap<>();
        for (Message message : reset.undelivered()) {
            Update update = Update.decode(message);
            List<String> values = lost.computeIfAbsent(update.key(), key -> new ArrayList<>());
            if (update.action() != Action.ADD) {
                values.clear();
            }
            if (update.action() != Action.REMOVE) {
                values.add(update.value());
            }
        }
        lost.forEach((key, values) ->
                values.forEach(value -> group.multicast(new Update(Action.ADD, key, value).encode())));
    }

    @Override
    public Snapshot snapshot() {
        // A shallow copy is enough, because the lists never change.
        Map<String, List<Version>> copy = new HashMap<>(versions);
        return stream -> {
            DataOutputStream out = new DataOutputStream(stream);
            out.writeInt(copy.size());
            for (Map.Entry<String, List<Version>> entry : copy.entrySet()) {
                out.writeUTF(entry.getKey());
                out.writeInt(entry.getValue().size());
                for (Version version : entry.getValue()) {
                    out.writeUTF(version.value());
                    out.writeUTF(version.write() == null ? "" : version.write().toString());
                }
            }
        };
    }

    @Override
    public void restore(InputStream stream) throws IOException {
        versions.clear();
        unstableKeys.clear();
        DataInputStream in = new DataInputStream(stream);
        for (int keys = in.readInt(); keys > 0; keys--) {
            String key = in.readUTF();
            List<Version> values = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                String value = in.readUTF();
                String id = in.readUTF();
                EventId write = id.isEmpty() ? null : EventId.parse(id);
                values.add(new Version(value, write));
                if (write != null) {
                    unstableKeys.put(write, key);
                }
            }
            versions.put(key, List.copyOf(values));
        }
    }
}
