package dev.hasse.sim.internal.world;

import static java.util.Objects.requireNonNull;

import dev.hasse.CausalToken;
import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.GroupStatus;
import dev.hasse.NotMemberException;
import dev.hasse.View;
import dev.hasse.sim.internal.check.Describe;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Wraps a group, and reports the application's calls and their results to the checker. */
final class WatchedGroup implements Group {
    private final Node node;
    private final Group core;

    /** The messages that the checker knows of, though the calls that sent them have yet to return. */
    private final Set<EventId> stampedWhileBlocked = new HashSet<>();

    WatchedGroup(Node node, Group core) {
        this.node = node;
        this.core = core;
    }

    @Override
    public void join(GroupListener listener) {
        node.beginJoin();
        alive().join(watched(listener));
        node.onJoined();
    }

    @Override
    public CompletableFuture<View> joinAsync(GroupListener listener) {
        node.beginJoin();
        return then(alive().joinAsync(watched(listener)), node::onJoined);
    }

    @Override
    public MemberId self() {
        return core.self();
    }

    @Override
    public View view() {
        return core.view();
    }

    @Override
    public CompletableFuture<View> whenMembers(int count) {
        return alive().whenMembers(count);
    }

    @Override
    public Event multicast(byte[] payload) {
        return sent(alive().multicast(payload), payload, null);
    }

    @Override
    public Event multicastTo(Set<MemberId> destinations, byte[] payload) {
        return sent(alive().multicastTo(destinations, payload), payload, destinations);
    }

    @Override
    public Optional<Event> tryMulticast(byte[] payload) {
        return alive().tryMulticast(payload).map(event -> sent(event, payload, null));
    }

    @Override
    public CompletableFuture<Void> whenWritable() {
        return alive().whenWritable();
    }

    @Override
    public <T extends @Nullable Object> CompletableFuture<T> submit(Callable<T> task) {
        return alive().submit(task);
    }

    @Override
    public <T extends @Nullable Object> CompletableFuture<T> read(Callable<T> task) {
        return alive().read(task);
    }

    @Override
    public <T extends @Nullable Object> T betweenDeliveries(Supplier<T> block) {
        return alive().betweenDeliveries(block);
    }

    @Override
    public CausalToken token() {
        CausalToken token = alive().token();
        node.observer.tokenTaken(token.toString());
        return token;
    }

    @Override
    public CompletableFuture<Void> whenDelivered(CausalToken token) {
        return thenInThisIncarnation(
                alive().whenDelivered(token), () -> node.observer.tokenDelivered(token.toString()));
    }

    @Override
    public CompletableFuture<Void> whenStable(EventId event) {
        return thenInThisIncarnation(alive().whenStable(event), () -> node.observer.stable(event));
    }

    @Override
    public CompletableFuture<Void> whenReplicated(EventId event) {
        return thenInThisIncarnation(alive().whenReplicated(event), () -> {
            node.detail(() -> event + " is replicated");
            node.observer.replicated(event);
        });
    }

    @Override
    public CompletableFuture<Void> whenCaughtUp() {
        Runnable check = node.observer.readBegun();
        return then(alive().whenCaughtUp(), () -> {
            node.detail(() -> "has caught up");
            check.run();
        });
    }

    @Override
    public void yieldToOtherSide() {
        alive().yieldToOtherSide();
        node.tell(() -> "is asked to yield to the other side");
        node.observer.yielded();
    }

    @Override
    public CompletableFuture<Void> whenDurable(EventId event) {
        return then(alive().whenDurable(event), () -> {
            node.checkCanRestart(event);
            node.detail(() -> event + " is durable");
            node.observer.durable(event);
        });
    }

    @Override
    public GroupStatus status() {
        return node.status();
    }

    @Override
    public void evict(MemberId member) {
        alive().evict(member);
        node.observer.evictedByHand();
        node.tell(() -> "is asked to evict " + member.name());
    }

    @Override
    public CompletableFuture<Void> whenClosed() {
        return core.whenClosed();
    }

    @Override
    public void leave() {
        end("leaves", core::leave);
    }

    @Override
    public void close() {
        end("closes", core::close);
    }

    private void end(String how, Runnable call) {
        if (!node.crashed()) {
            node.info(() -> how);
            node.startLeaving();
            call.run();
        }
    }

    private Group alive() {
        node.checkThread();
        if (node.crashed()) {
            throw new NotMemberException(node.host() + " has crashed, or its simulation is closed", null);
        }
        return core;
    }

    private GroupListener watched(GroupListener listener) {
        return new WatchedListener(node, requireNonNull(listener, "listener"));
    }

    void onStampedWhileBlocked(Event event, byte[] payload, @Nullable Set<MemberId> destinations) {
        stampedWhileBlocked.add(sent(event, payload, destinations).id());
    }

    private Event sent(Event event, byte[] payload, @Nullable Set<MemberId> destinations) {
        if (stampedWhileBlocked.remove(event.id())) {
            return event;
        }
        node.listener().onSend(node.host(), event, payload, destinations);
        node.detail(() -> "sends " + event.id() + " " + Describe.payload(ByteBuffer.wrap(payload))
                + (destinations == null ? "" : " to " + Describe.members(destinations))
                + " after " + Describe.events(event.predecessors()));
        if (node.isOutsideCallbacks()) {
            node.observer.sendingOutsideCallbacks();
        }
        node.observer.sent(event, ByteBuffer.wrap(payload), destinations);
        return event;
    }

    /** Skips the check if the member was reset meanwhile, since the result then concerns its previous incarnation. */
    private <T> CompletableFuture<T> thenInThisIncarnation(CompletableFuture<T> future, Runnable check) {
        MemberId asker = node.observer.self();
        return then(future, () -> {
            if (asker != null && Objects.equals(asker, node.observer.self())) {
                check.run();
            }
        });
    }

    private <T> CompletableFuture<T> then(CompletableFuture<T> future, Runnable check) {
        var unused = future.thenRun(() -> {
            if (!node.crashed()) {
                check.run();
            }
        });
        return future;
    }
}
