package dev.hasse.service.internal.topic;

import dev.hasse.Group;
import dev.hasse.service.Codec;
import dev.hasse.service.Delivery;
import dev.hasse.service.Subscription;
import dev.hasse.service.internal.callback.SubscriberTable;
import dev.hasse.service.internal.callback.Subscriptions;
import dev.hasse.service.internal.format.Answer;
import dev.hasse.service.internal.format.Cut;
import dev.hasse.service.internal.format.Entry;
import dev.hasse.service.internal.format.Envelopes;
import dev.hasse.service.internal.format.Operation;
import dev.hasse.service.internal.format.SnapshotReader;
import dev.hasse.service.internal.format.SnapshotWriter;
import dev.hasse.service.internal.proto.Proto;
import dev.hasse.service.internal.proto.Proto.Record.KindCase;
import dev.hasse.service.internal.support.Name;
import dev.hasse.service.internal.write.Causes;
import dev.hasse.service.internal.write.Outbox;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Queues messages by {@link Event#totalOrder}, and releases the head while it is stable: whatever is delivered after
 * that follows the head, and so sorts after it. Topics are declared before the join; all else runs between deliveries.
 */
final class AgreedOrder {
    private final Group group;
    private final Feeds feeds;
    private final Subscriptions subscriptions;
    private final Causes causes;
    private final Outbox outbox;
    private final SubscriberTable<TopicSubscriber<?>> table = new SubscriberTable<>();

    /** The declared topics, and how far each has been released. */
    private final Map<Name, Cut> released = new LinkedHashMap<>();

    private final NavigableSet<Entry> queue = new TreeSet<>(Entry.AGREED_ORDER);

    /** Kept by durable members only. */
    private @Nullable Answer lastReleased;

    private @Nullable CompletableFuture<Void> reportsAsked;
    private @Nullable EventId asked;
    private @Nullable EventId askedAsLast;

    AgreedOrder(Group group, Feeds feeds, Subscriptions subscriptions, Causes causes, Outbox outbox) {
        this.group = group;
        this.feeds = feeds;
        this.subscriptions = subscriptions;
        this.causes = causes;
        this.outbox = outbox;
    }

    <T> Subscription subscribe(Name topic, Codec<T> codec, Consumer<Delivery<T>> consumer) {
        TopicSubscriber<T> subscriber = new TopicSubscriber<>(subscriptions, table, topic, codec, consumer);
        subscriptions.beforeJoin("subscribeInAgreedOrder", () -> {
            released.putIfAbsent(topic, Cut.EMPTY);
            subscriber.attach();
        });
        return subscriptions.add(subscriber);
    }

    boolean isDeclared(Name topic) {
        return !released.isEmpty() && released.containsKey(topic);
    }

    void add(int epoch, Event event, List<Operation> operations) {
        List<Operation> messages = released.isEmpty() ? List.of() : declaredMessages(operations);
        if (!messages.isEmpty()) {
            queue.add(Entry.of(epoch, event, messages));
        }
    }

    void release(Stability stability) {
        Answer before = lastReleased;
        while (!queue.isEmpty() && stability.covers(queue.first())) {
            releaseHead(false);
        }
        // Nothing else in a journal shows how far the queue had got, and a restart must know what is replayed.
        if (lastReleased != null && !lastReleased.equals(before)) {
            outbox.markAnswered(lastReleased.withIndex(Answer.LAST_INDEX));
        }
    }

    /** Releases what an answer of this incarnation's shows to have had all its answers before a restart. */
    void releaseThrough(Answer answer) {
        while (!queue.isEmpty()
                && !positionOfHead().withIndex(Answer.LAST_INDEX).isAfter(answer)) {
            releaseHead(true);
        }
    }

    /** Waiting for stability makes the members report at once, and not at their next heartbeat. */
    void askForReports(int epoch) {
        if (queue.isEmpty() || (reportsAsked != null && !reportsAsked.isDone())) {
            return;
        }
        // The last can be stable while the first is not, and asking for it again would then never end.
        Entry entry = queue.last().id().equals(askedAsLast) ? queue.first() : queue.last();
        if (entry.epoch() == epoch && !entry.id().equals(asked)) {
            askedAsLast = queue.last().id();
            asked = entry.id();
            reportsAsked = group.whenStable(asked);
            var unused = reportsAsked.thenRun(() -> askForReports(epoch));
        }
    }

    void onNewIncarnation() {
        asked = null;
        askedAsLast = null;
        if (reportsAsked != null) {
            reportsAsked.cancel(false);
        }
    }

    SnapshotWriter.Part capture() {
        Map<Name, Cut> releasedNow = new LinkedHashMap<>(released);
        Answer lastNow = lastReleased;
        List<Entry> queueNow = List.copyOf(queue);
        return out -> {
            for (Map.Entry<Name, Cut> topic : releasedNow.entrySet()) {
                out.write(Proto.Record.newBuilder()
                        .setAgreedTopic(Proto.Record.AgreedTopic.newBuilder()
                                .setTopic(Envelopes.wrap(topic.getKey().toBytes()))
                                .setReleased(out.cut(topic.getValue()))));
            }
            if (lastNow != null) {
                out.write(Proto.Record.newBuilder().setLastReleased(lastNow.toProto()));
            }
            for (Entry entry : queueNow) {
                out.write(Proto.Record.newBuilder().setQueued(out.entry(entry)));
            }
        };
    }

    /**
     * Returns the subscribers that cannot simply go on: the snapshot has no queue for their topic, or has got to another
     * place in it.
     *
     * @param hadState whether they have been running on another state
     */
    List<TopicSubscriber<?>> restore(SnapshotReader in, boolean hadState) throws IOException {
        List<EventId> before = queue.stream().map(Entry::id).toList();
        Set<Name> lacking = new LinkedHashSet<>(released.keySet());
        released.replaceAll((topic, old) -> Cut.EMPTY);
        while (in.isAt(KindCase.AGREED_TOPIC)) {
            Proto.Record.AgreedTopic stored = in.take().getAgreedTopic();
            Name topic = Envelopes.name(stored.getTopic());
            released.replace(topic, in.cut(stored.getReleased()));
            lacking.remove(topic);
        }
        Answer last = in.isAt(KindCase.LAST_RELEASED) ? Answer.from(in.take().getLastReleased()) : null;
        lastReleased = causes.areNumbered() ? last : null;
        queue.clear();
        while (in.isAt(KindCase.QUEUED)) {
            Entry entry = in.entry(in.take().getQueued());
            List<Operation> messages = declaredMessages(entry.operations());
            if (!messages.isEmpty()) {
                queue.add(new Entry(entry.epoch(), entry.event(), messages));
            }
        }
        if (hadState && !before.equals(queue.stream().map(Entry::id).toList())) {
            lacking.addAll(released.keySet());
        }
        return lacking.stream().flatMap(topic -> table.get(topic).stream()).toList();
    }

    private List<Operation> declaredMessages(List<Operation> operations) {
        return operations.stream()
                .filter(operation -> operation.kind() == Operation.Kind.PUBLISH && isDeclared(operation.name()))
                .toList();
    }

    /** It depends on the event, and not on how many came before, which a new version's topics would change. */
    private Answer positionOfHead() {
        Entry head = queue.first();
        long past = head.event().time().toMap().values().stream()
                .mapToLong(Long::longValue)
                .sum();
        Answer last = lastReleased;
        boolean tied = last != null && last.epoch() == head.epoch() && last.position() == past;
        return new Answer(true, head.epoch(), past, last != null && tied ? last.tie() + 1 : 0, 0);
    }

    private void releaseHead(boolean replayed) {
        lastReleased = causes.areNumbered() ? positionOfHead() : null;
        Entry head = queue.first();
        queue.remove(head);
        Map<Name, Integer> totals = new HashMap<>();
        head.operations().forEach(message -> totals.merge(message.name(), 1, Integer::sum));
        Map<Name, Integer> handed = new HashMap<>();
        causes.begin(head.event(), lastReleased, replayed);
        for (Operation message : head.operations()) {
            Name topic = message.name();
            Cut cut = released.getOrDefault(topic, Cut.EMPTY).plus(head);
            released.put(topic, cut);
            int count = handed.merge(topic, 1, Integer::sum);
            Feed feed = feeds.get(topic);
            Cursor cursor = feed != null && feed.beganBefore(head)
                    ? feeds.cursor(cut, count, totals.getOrDefault(topic, count))
                    : null;
            table.get(topic).forEach(subscriber -> subscriber.deliver(message, head.event(), replayed, cursor));
        }
        causes.end();
    }
}
