package dev.hasse.service.internal.callback;

import dev.hasse.View;
import dev.hasse.service.Subscription;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** Those who are told of views. */
public final class ViewSubscribers {
    private final class Subscriber extends Registration {
        private final Consumer<View> consumer;

        Subscriber(Consumer<View> consumer) {
            super(subscriptions);
            this.consumer = consumer;
        }

        @Override
        protected void detach() {
            subscribers.remove(this);
        }

        @Override
        protected boolean canMiss() {
            return false;
        }

        void tell(View view) {
            try {
                if (beginCall()) {
                    consumer.accept(view);
                }
            } catch (Throwable thrown) {
                onThrown(null, null, thrown);
            }
        }
    }

    private final Subscriptions subscriptions;
    private final List<Subscriber> subscribers = new CopyOnWriteArrayList<>();

    public ViewSubscribers(Subscriptions subscriptions) {
        this.subscriptions = subscriptions;
    }

    /** May be called on any thread. */
    public Subscription subscribe(Consumer<View> consumer) {
        Subscriber subscriber = new Subscriber(consumer);
        subscribers.add(subscriber);
        return subscriptions.add(subscriber);
    }

    public void tell(View view) {
        subscriptions.causes.begin(null, null, false);
        subscribers.forEach(subscriber -> subscriber.tell(view));
        subscriptions.causes.end();
    }
}
