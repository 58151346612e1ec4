package dev.hasse.service.internal.callback;

import dev.hasse.service.internal.support.Name;
import java.util.List;

/**
 * A subscriber of one topic or object. It doubles as its name's entry in a {@link SubscriberTable}: with thousands of
 * busy topics, each further object on the way to it is a cache miss.
 */
public abstract class NamedSubscriber<S extends NamedSubscriber<S>> extends Registration {
    public final Name name;
    private final long head;
    private final long tail;

    /** While this is its name's first subscriber, the others in the order in which they came. */
    volatile List<S> others = List.of();

    protected NamedSubscriber(Subscriptions all, Name name) {
        super(all);
        this.name = name;
        head = name.head();
        tail = name.tail();
    }

    public final List<S> others() {
        return others;
    }

    final boolean hasName(Name wanted) {
        return head == wanted.head() && tail == wanted.tail() && (wanted.isShort() || name.equals(wanted));
    }
}
