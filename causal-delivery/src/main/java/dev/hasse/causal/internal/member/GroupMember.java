package dev.hasse.causal.internal.member;

import static java.util.Objects.requireNonNull;

import dev.hasse.BackpressureException;
import dev.hasse.CausalToken;
import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.GroupStatus;
import dev.hasse.HasseException;
import dev.hasse.JoinException;
import dev.hasse.NotMemberException;
import dev.hasse.View;
import dev.hasse.causal.internal.delivery.ApplicationState;
import dev.hasse.causal.internal.delivery.CurrentView;
import dev.hasse.causal.internal.delivery.DeliveryQueue;
import dev.hasse.causal.internal.protocol.engine.Engine;
import dev.hasse.causal.internal.send.Stamper;
import dev.hasse.causal.internal.support.Context;
import dev.hasse.causal.internal.support.Formats;
import dev.hasse.causal.internal.support.Limits;
import dev.hasse.causal.internal.waits.EventWaits;
import dev.hasse.causal.internal.waits.Waits;
import dev.hasse.time.Event;
import dev.hasse.time.EventId;
import dev.hasse.time.MemberId;
import dev.hasse.time.internal.Texts;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The application's handle: checks each call, and passes it to the thread that owns what it needs. */
final class GroupMember implements Group {
    /** How long a close waits beyond closeTimeout, for a loop or a disk that is stuck. */
    private static final long LAST_RESORT_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Context context;
    private final boolean durable;
    private final MemberLoop loop;
    private final MemberStateMachine machine;
    private final Sender sender;
    private final DeliveryQueue delivery;
    private final ApplicationState applicationState;
    private final CurrentView view;
    private final Waits waits;
    private final StatusReader status;

    GroupMember(
            Context context,
            boolean durable,
            MemberLoop loop,
            MemberStateMachine machine,
            Sender sender,
            DeliveryQueue delivery,
            ApplicationState applicationState,
            CurrentView view,
            Waits waits,
            StatusReader status) {
        this.context = context;
        this.durable = durable;
        this.loop = loop;
        this.machine = machine;
        this.sender = sender;
        this.delivery = delivery;
        this.applicationState = applicationState;
        this.view = view;
        this.waits = waits;
        this.status = status;
    }

    MemberState state() {
        return machine.state();
    }

    @Override
    public void join(GroupListener listener) {
        if (waits.waiter().mustNotWait()) {
            throw new IllegalStateException("join would wait for ever on the transport's loop; use joinAsync");
        }
        try {
            joinAsync(listener).get();
        } catch (ExecutionException e) {
            throw e.getCause() instanceof HasseException known ? known : new JoinException("the join failed", e);
        } catch (InterruptedException e) {
            close();
            Thread.currentThread().interrupt();
            throw new JoinException(context.memberName() + " was interrupted while joining, and has closed");
        }
    }

    @Override
    public CompletableFuture<View> joinAsync(GroupListener listener) {
        requireNonNull(listener, "listener");
        if (!machine.claimJoin()) {
            throw new IllegalStateException("a member joins only once, and " + context.memberName() + " is "
                    + state().status() + "; build another");
        }
        CompletableFuture<View> future = waits.futures().create();
        loop.post(new MemberEvent.JoinRequested(listener, future));
        return future;
    }

    @Override
    public MemberId self() {
        return state().self();
    }

    @Override
    public View view() {
        return view.get();
    }

    @Override
    public CompletableFuture<View> whenMembers(int count) {
        if (count < 1 || count > Limits.MEMBERS) {
            throw new IllegalArgumentException("count must be from 1 to " + Limits.MEMBERS + ", but was " + count);
        }
        CompletableFuture<View> future = waits.futures().create();
        waits.views().add(future, count);
        return future;
    }

    @Override
    public Event multicast(byte[] payload) {
        return sender.send(null, payload);
    }

    @Override
    public Event multicastTo(Set<MemberId> destinations, byte[] payload) {
        return sender.send(requireNonNull(destinations, "destinations"), payload);
    }

    @Override
    public Optional<Event> tryMulticast(byte[] payload) {
        return sender.trySend(payload);
    }

    @Override
    public CompletableFuture<Void> whenWritable() {
        CompletableFuture<Void> future = waits.futures().create();
        Stamper stamper = state().stamper();
        if (stamper != null && stamper.isWritable()) {
            future.complete(null);
        } else {
            waits.writable().add(future);
            loop.wake();
        }
        return future;
    }

    @Override
    public <T extends @Nullable Object> CompletableFuture<T> submit(Callable<T> task) {
        requireNonNull(task, "task");
        CompletableFuture<T> future = waits.futures().create();
        delivery.submit(task, future);
        return future;
    }

    @Override
    public <T extends @Nullable Object> CompletableFuture<T> read(Callable<T> task) {
        requireNonNull(task, "task");
        CompletableFuture<T> future = waits.futures().create();
        delivery.read(task, future);
        return future;
    }

    @Override
    public <T extends @Nullable Object> T betweenDeliveries(Supplier<T> block) {
        requireNonNull(block, "block");
        if (delivery.isHeldByCaller()) {
            return block.get();
        }
        sender.awaitRoom();
        long timeoutNanos =
                Math.max(context.config().sendTimeoutNanos(), context.config().suspectAfterNanos());
        if (!delivery.hold(timeoutNanos)) {
            throw new BackpressureException(
                    "%s could not run a block between deliveries: one callback has run for %s. Nothing was sent. Check that it does not wait for the calling thread, or for a lock that this holds."
                            .formatted(context.memberName(), Formats.time(timeoutNanos)),
                    Set.of(self()));
        }
        try {
            sender.requireOpenToAll();
            return delivery.runAsCallback(block);
        } finally {
            delivery.release();
        }
    }

    @Override
    public CausalToken token() {
        List<EventId> frontier = applicationState.frontier();
        return view.allReadNamedTokens() ? CausalToken.of(context.groupName(), frontier) : CausalToken.of(frontier);
    }

    @Override
    public CompletableFuture<Void> whenDelivered(CausalToken token) {
        String named = requireNonNull(token, "token").group().orElse(context.groupName());
        if (!named.equals(context.groupName())) {
            return CompletableFuture.failedFuture(new IllegalArgumentException("the token is of group "
                    + Texts.quote(named) + ", but " + context.memberName() + " is in "
                    + Texts.quote(context.groupName()) + "; keep a token for each group"));
        }
        return when(EventWaits.Stage.DELIVERED, List.copyOf(new TreeSet<>(token.events())));
    }

    @Override
    public CompletableFuture<Void> whenStable(EventId event) {
        return whenConfirmed(EventWaits.Stage.STABLE, event);
    }

    @Override
    public CompletableFuture<Void> whenReplicated(EventId event) {
        return whenConfirmed(EventWaits.Stage.REPLICATED, event);
    }

    @Override
    public CompletableFuture<Void> whenCaughtUp() {
        CompletableFuture<Void> future = waits.futures().create();
        waits.reads().add(future);
        return future;
    }

    @Override
    public CompletableFuture<Void> whenDurable(EventId event) {
        requireNonNull(event, "event");
        if (!durable) {
            return CompletableFuture.failedFuture(new IllegalStateException(
                    context.memberName() + " keeps nothing on disk; build it with a dataDirectory"));
        }
        return when(EventWaits.Stage.DURABLE, List.of(event));
    }

    @Override
    public GroupStatus status() {
        return status.status();
    }

    @Override
    public void evict(MemberId member) {
        requireNonNull(member, "member");
        MemberId self = sender.requireMember();
        if (member.equals(self)) {
            throw new IllegalArgumentException("a member cannot evict itself; call leave");
        }
        if (!view.contains(member)) {
            throw new IllegalArgumentException(member + " is not in the view of " + self.name());
        }
        onEngine(self, engine -> engine.evict(loop.now(), member));
    }

    @Override
    public void yieldToOtherSide() {
        MemberId self = sender.requireMember();
        if (status.knowsNoRival()) {
            throw new IllegalStateException(
                    self.name() + " knows of no other side to yield to; see status().splitBrain()");
        }
        onEngine(self, engine -> engine.yieldToOtherSide(loop.now()));
    }

    @Override
    public CompletableFuture<Void> whenClosed() {
        return waits.close().whenClosed();
    }

    @Override
    public void leave() {
        close(true);
    }

    @Override
    public void close() {
        close(!durable);
    }

    @Override
    public String toString() {
        MemberState state = state();
        return state.self() + " in \"" + context.groupName() + "\" (" + state.status() + ")";
    }

    private void close(boolean leave) {
        if (waits.close().hasEnded()) {
            return;
        }
        loop.post(new MemberEvent.CloseRequested(leave));
        if (!waits.waiter().mustNotWait()
                && !waits.close().await(context.config().closeTimeoutNanos() + LAST_RESORT_NANOS)) {
            String stuck =
                    context.memberName() + " was closed, but cannot finish: its transport's loop or its disk is stuck";
            context.warn("cannot finish closing: its transport's loop or its disk is stuck");
            waits.futures().end(() -> new NotMemberException(stuck, null));
        }
    }

    /** Runs a command on the loop, unless that incarnation has ended by then. */
    private void onEngine(MemberId incarnation, Consumer<Engine> command) {
        loop.execute(() -> {
            Incarnation running = machine.running();
            if (running != null && incarnation.equals(self())) {
                command.accept(running.engine());
            }
        });
    }

    private CompletableFuture<Void> whenConfirmed(EventWaits.Stage stage, EventId event) {
        requireNonNull(event, "event");
        Stamper stamper = state().stamper();
        if (stamper != null) {
            stamper.wantReport(event);
        }
        return when(stage, List.of(event));
    }

    private CompletableFuture<Void> when(EventWaits.Stage stage, List<EventId> events) {
        CompletableFuture<Void> future = waits.futures().create();
        waits.events().add(stage, events, future);
        return future;
    }
}
