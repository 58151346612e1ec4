package dev.hasse.bench.internal.scale;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.Message;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;

/** The members on a stage. Each checks that a message follows its sender's earlier ones and its predecessors. */
final class Crowd {
    static final int PAYLOAD_BYTES = 100;

    private final Stage stage;
    private final List<Group> groups = new ArrayList<>();
    private final AtomicLong deliveries = new AtomicLong();
    private final SplittableRandom random = new SplittableRandom(1);

    Crowd(Stage stage) {
        this.stage = stage;
    }

    static String name(int index) {
        return String.format(Locale.ROOT, "m%04d", index);
    }

    List<Group> groups() {
        return groups;
    }

    /** Starts all members at once, and returns when every view is full. */
    void start(int members) throws IOException, InterruptedException {
        for (int index = 0; index < members; index++) groups.add(stage.addMember(index));
        List<CompletableFuture<?>> full = new ArrayList<>();
        for (Group group : groups) {
            full.add(group.joinAsync(new InOrder()).thenCompose(view -> group.whenMembers(members)));
        }
        await("every view to be full", full);
    }

    void await(String what, List<CompletableFuture<?>> futures) {
        CompletableFuture<?> all = CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
        stage.runUntil(what, all::isDone);
        all.join();
    }

    /** Random members send at random times. Returns once everyone has delivered everything. */
    void talk(int messages, long meanGapNanos, BiConsumer<Group, Event> onSent) {
        long expected = deliveries.get() + (long) messages * groups.size();
        long dueNanos = stage.nowNanos();
        for (int i = 0; i < messages; i++) {
            dueNanos += (long) (random.nextExponential() * meanGapNanos);
            stage.runUntil(dueNanos);
            Group sender = groups.get(random.nextInt(groups.size()));
            onSent.accept(sender, sender.multicast(new byte[PAYLOAD_BYTES]));
        }
        stage.runUntil("every delivery", () -> deliveries.get() == expected);
    }

    long deliveries() {
        return deliveries.get();
    }

    long sum(String counter) {
        return groups.stream()
                .mapToLong(group -> group.status().counters().getOrDefault(counter, 0L))
                .sum();
    }

    private final class InOrder implements GroupListener {
        /** The latest event of each member that is known to be in the past here. */
        private final Map<MemberId, Long> past = new HashMap<>();

        @Override
        public void onMessage(Message message) {
            EventId id = message.event().id();
            if (id.sequence() <= past.getOrDefault(id.member(), 0L)) {
                throw new IllegalStateException(id + " came twice, or after something that it precedes");
            }
            past.put(id.member(), id.sequence());
            for (EventId before : message.event().predecessors())
                past.merge(before.member(), before.sequence(), Math::max);
            deliveries.incrementAndGet();
        }
    }
}
