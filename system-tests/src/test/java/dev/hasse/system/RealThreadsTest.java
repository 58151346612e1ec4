package dev.hasse.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.GroupStatus;
import dev.hasse.JoinException;
import dev.hasse.Message;
import dev.hasse.NotMemberException;
import dev.hasse.Reset;
import dev.hasse.StateTransfer;
import dev.hasse.View;
import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import dev.hasse.time.EventId;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What only real threads can show: who waits for whom, and how many threads that takes. */
@Timeout(120)
class RealThreadsTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final List<Group> groups = new ArrayList<>();
    private final CompletableFuture<Void> entered = new CompletableFuture<>();
    private final CompletableFuture<Void> release = new CompletableFuture<>();

    @AfterEach
    void closeAll() {
        release.complete(null);
        groups.forEach(Group::close);
    }

    @Test
    void dependentsThatBlockShareFourThreads(@TempDir Path directory) {
        Group alice = build(member("alice").dataDirectory(directory));
        alice.join(message -> {});
        AtomicInteger blocked = new AtomicInteger();
        List<CompletableFuture<Void>> dependents = new ArrayList<>();
        for (int sequence = 1; sequence <= 200; sequence++) {
            dependents.add(
                    alice.whenDurable(new EventId(alice.self(), sequence)).thenRun(() -> {
                        blocked.incrementAndGet();
                        release.join();
                    }));
        }
        for (int i = 0; i < 199; i++) {
            alice.multicast(new byte[1]);
        }
        alice.whenStable(alice.multicast(new byte[1]).id()).join();

        // Each dependent that has started holds one thread.
        await().atMost(PATIENCE)
                .during(Duration.ofMillis(200))
                .untilAtomic(blocked, count -> assertThat(count).isEqualTo(4));
        assertThat(Thread.getAllStackTraces().keySet())
                .filteredOn(thread -> thread.getName().equals("hasse-threads-alice-helper"))
                .hasSize(4);
        release.complete(null);
        dependents.forEach(CompletableFuture::join);
    }

    @Test
    void aReplyThatOutlastsTheCloseIsNoFailure() {
        Group alice = build(member("alice").closeTimeout(Duration.ofSeconds(2)));
        CompletableFuture<Throwable> refused = new CompletableFuture<>();
        AtomicInteger errors = new AtomicInteger();
        alice.join(new GroupListener() {
            @Override
            public void onMessage(Message message) {
                entered.complete(null);
                release.join();
                try {
                    alice.multicast(new byte[1]);
                } catch (NotMemberException e) {
                    refused.complete(e);
                    throw e;
                }
            }

            @Override
            public void onError(Message message, RuntimeException error) {
                errors.incrementAndGet();
            }
        });
        alice.multicast(new byte[1]);
        entered.join();
        alice.close();
        release.complete(null);

        assertThat(refused.join()).hasMessageContaining("has closed");
        await().until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().equals("hasse-threads-alice-delivery")));
        assertThat(errors).hasValue(0);
        assertThat(alice.whenClosed()).isCompleted();
    }

    @Test
    void callbacksOnTheLoopMakeWayForOtherWork() {
        Group alice = build(member("alice").deliveryExecutor(Runnable::run));
        alice.join(message -> {});
        readAgainAndAgain(alice);

        alice.whenStable(alice.multicast(new byte[1]).id()).join();
        assertThat(alice.status().state()).isEqualTo(GroupStatus.State.MEMBER);
    }

    @Test
    void aListenerThatBridgesTwoGroupsNeverWaitsForTheOther() {
        ExecutorService shared = Executors.newSingleThreadExecutor();
        Group from = build(member("from").deliveryExecutor(shared));
        Group to = build(member("to").deliveryExecutor(shared).sendWindow(1).sendTimeout(Duration.ZERO));
        AtomicInteger bridged = new AtomicInteger();
        from.join(message -> {});
        to.join(message -> bridged.incrementAndGet());

        from.read(() -> List.of(to.multicast(new byte[9]), to.multicast(new byte[9])))
                .join();
        assertThatThrownBy(from.read(() -> to.read(() -> 1).get())::join)
                .hasCauseInstanceOf(IllegalStateException.class);
        await().atMost(PATIENCE).untilAtomic(bridged, count -> assertThat(count).isEqualTo(2));
        closeAll();
        shared.shutdown();
    }

    @Test
    void anEvictedMemberTurnsSendersAwayThoughItsListenerIsStuck() {
        Group alice = build(member("alice"));
        alice.join(message -> {});
        Group bob = build(member("bob").seeds(alice.status().address()));
        CompletableFuture<Reset> reset = new CompletableFuture<>();
        bob.join(new GroupListener() {
            @Override
            public void onMessage(Message message) {
                entered.complete(null);
                release.join();
                bob.multicast(new byte[7]);
            }

            @Override
            public void onReset(Reset told) {
                reset.complete(told);
            }
        });
        alice.multicast(new byte[1]);
        entered.join();
        alice.evict(bob.self());
        await().atMost(PATIENCE).until(() -> bob.status().state() == GroupStatus.State.RESETTING);

        assertThatThrownBy(() -> bob.multicast(new byte[1])).isInstanceOf(NotMemberException.class);
        release.complete(null);
        assertThat(reset.join().undelivered())
                .singleElement()
                .satisfies(reply -> assertThat(reply.payload()).hasSize(7));
    }

    @Test
    void aRestoreThatIsSlowHoldsNoWindowAndOneThatFailsFailsTheJoin() {
        IOException corrupt = new IOException("corrupt");
        StateTransfer state = new StateTransfer() {
            @Override
            public Snapshot snapshot() {
                return out -> out.write(1);
            }

            @Override
            public void restore(InputStream in) throws IOException {
                in.readAllBytes();
                entered.complete(null);
                release.join();
                throw corrupt;
            }
        };
        Duration never = Duration.ofMinutes(5);
        Group alice = build(member("alice").stateTransfer(state).sendWindow(1).suspectAfter(never));
        alice.join(message -> {});
        Group bob = build(member("bob")
                .stateTransfer(state)
                .suspectAfter(never)
                .seeds(alice.status().address()));
        CompletableFuture<View> joining = bob.joinAsync(message -> {});
        entered.join();
        for (int i = 0; i < 5; i++) {
            alice.multicast(new byte[100]);
        }
        release.complete(null);

        assertThatThrownBy(joining::join)
                .cause()
                .isInstanceOf(JoinException.class)
                .hasCause(corrupt);
        assertThatThrownBy(bob.whenClosed()::join).hasCause(corrupt);
    }

    private void readAgainAndAgain(Group group) {
        assertThat(group.read(() -> {
                    if (!release.isDone()) {
                        readAgainAndAgain(group);
                    }
                    return true;
                }))
                .isNotNull();
    }

    private static CausalGroup.Builder member(String name) {
        return CausalGroup.builder("threads")
                .memberName(name)
                .transport(NettyTransport.builder().listen("127.0.0.1:0").build());
    }

    private Group build(CausalGroup.Builder builder) {
        Group group = builder.build();
        groups.add(group);
        return group;
    }
}
