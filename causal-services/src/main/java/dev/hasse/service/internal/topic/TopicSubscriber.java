package dev.hasse.service.internal.topic;

import dev.hasse.service.Codec;
import dev.hasse.service.Delivery;
import dev.hasse.service.internal.callback.NamedSubscriber;
import dev.hasse.service.internal.callback.SubscriberTable;
import dev.hasse.service.internal.callback.Subscriptions;
import dev.hasse.service.internal.format.Operation;
import dev.hasse.service.internal.support.Codecs;
import dev.hasse.service.internal.support.Name;
import dev.hasse.time.Event;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One subscriber of a topic, with the codec of the handle that it came through. */
class TopicSubscriber<T> extends NamedSubscriber<TopicSubscriber<?>> {
    private record Delivered<T>(
            T value,
            Event event,
            Map<String, String> headers,
            boolean replayed,
            Name topic,
            @Nullable Cursor place) implements Delivery<T> {
        @Override
        public String cursor() {
            return Cursor.format(topic, place);
        }

        @Override
        public String toString() {
            return event.id() + " on \"" + topic + "\"";
        }
    }

    private final SubscriberTable<TopicSubscriber<?>> table;
    private final Codec<T> codec;
    private final Consumer<Delivery<T>> consumer;

    TopicSubscriber(
            Subscriptions subscriptions,
            SubscriberTable<TopicSubscriber<?>> table,
            Name topic,
            Codec<T> codec,
            Consumer<Delivery<T>> consumer) {
        super(subscriptions, topic);
        this.table = table;
        this.codec = codec;
        this.consumer = consumer;
    }

    final void attach() {
        table.add(this);
        if (isClosed()) {
            table.remove(this);
        }
    }

    @Override
    protected void detach() {
        table.remove(this);
    }

    final void deliver(Operation message, Event event, boolean replayed, @Nullable Cursor cursor) {
        deliver(message.value().clone(), message.headers(), event, replayed, cursor);
    }

    /** @param bytes a copy for this subscriber */
    final void deliver(
            byte[] bytes, Map<String, String> headers, Event event, boolean replayed, @Nullable Cursor cursor) {
        if (!beginCall()) {
            return;
        }
        T value;
        try {
            value = Codecs.decode(codec, bytes);
        } catch (Throwable thrown) {
            onUndecodable(name, event, thrown);
            return;
        }
        try {
            consumer.accept(new Delivered<>(value, event, headers, replayed, name, cursor));
        } catch (Throwable thrown) {
            onThrown(name, event, thrown);
        }
    }
}
