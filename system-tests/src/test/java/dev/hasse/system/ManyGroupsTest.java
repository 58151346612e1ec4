package dev.hasse.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.hasse.BackpressureException;
import dev.hasse.Group;
import dev.hasse.GroupListener;
import dev.hasse.GroupStatus;
import dev.hasse.causal.CausalGroup;
import dev.hasse.causal.internal.platform.Platform;
import dev.hasse.causal.internal.platform.PlatformProvider;
import dev.hasse.causal.internal.platform.Settings;
import dev.hasse.causal.internal.platform.SystemPlatform;
import dev.hasse.causal.internal.support.RetentionPool;
import dev.hasse.netty.NettyTransport;
import dev.hasse.sim.internal.host.FreePorts;
import dev.hasse.spi.Endpoint;
import dev.hasse.spi.Receiver;
import dev.hasse.spi.Transport;
import java.io.IOException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Whole groups that share a port, threads and retention. Each {@link Host} stands for a process. */
@Timeout(180)
class ManyGroupsTest {
    private static final long MIB = 1 << 20;
    private static final long POOL_BYTES = 8 * MIB;
    private static final byte[] PAYLOAD = new byte[16_000];
    private static final GroupListener IGNORE = message -> {};

    @TempDir
    Path directory;

    private final List<Group> groups = new ArrayList<>();
    private final CompletableFuture<Void> release = new CompletableFuture<>();
    private final Host alice = new Host("alice", POOL_BYTES);
    private final Host bob = new Host("bob", 1024 * MIB);
    private final Host carol = new Host("carol", 1024 * MIB);

    ManyGroupsTest() throws IOException {}

    @AfterEach
    void closeAll() {
        release.complete(null);
        groups.forEach(Group::close);
    }

    @Test
    void idleMembersHoldNoThreadsEvenDurableOnes() {
        for (int i = 0; i < 5; i++) {
            join(alice.durable("idle" + i));
            Group member = join(bob.durable("idle" + i));
            member.whenStable(member.multicast(PAYLOAD).id()).join();
        }

        patiently()
                .untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                        .extracting(Thread::getName)
                        .filteredOn(name -> name.matches("hasse-idle.*"))
                        .isEmpty());
        Group member = groups.get(1);
        member.whenStable(member.multicast(PAYLOAD).id()).join();
    }

    @Test
    void oneGroupsBlockedListenerFailureAndCloseLeaveAnotherAlone() {
        Group failing = join(alice.member("failing"), message -> {
            throw new AssertionError("a listener's bug");
        });
        Group blocked = join(alice.member("blocked"), message -> release.join());
        Group closing = join(alice.member("closing"));
        List<Integer> heard = new CopyOnWriteArrayList<>();
        Group sound = join(alice.member("sound"), message -> heard.add(message.payload().length));
        join(bob.member("closing"));
        Group sender = join(bob.member("sound"));

        blocked.multicast(PAYLOAD);
        sender.multicast(new byte[1]);
        failing.multicast(PAYLOAD);
        assertThatThrownBy(failing.whenClosed()::join).hasMessageContaining("a listener's bug");
        sender.multicast(new byte[2]);
        closing.close();
        sender.whenStable(sender.multicast(new byte[3]).id()).join();

        assertThat(heard).containsExactly(1, 2, 3);
        assertThat(sound.status().state()).isEqualTo(GroupStatus.State.MEMBER);
        assertThat(sound.whenDelivered(blocked.token())).isCompletedExceptionally();
    }

    @Test
    void aUsedUpPoolHoldsItsSendersToTheirFloorsUntilTheAbsentMemberIsBack() {
        Group hog = join(alice.member("hog"));
        join(bob.durable("hog")).close();
        Group healthy = join(alice.member("healthy").sendTimeout(Duration.ofSeconds(60)));
        join(bob.member("healthy"));
        Group own = join(alice.member("own").retentionBudget(64 * MIB));
        join(bob.durable("own")).close();

        fill(hog);

        assertThat(count(hog, "log_bytes")).isBetween(POOL_BYTES / 2, POOL_BYTES);
        assertThatThrownBy(() -> hog.multicast(PAYLOAD))
                .isInstanceOf(BackpressureException.class)
                .hasMessageContainingAll("floor", "held by bob", "groups of this process", "retentionBudget");
        // Each sends several times the floor.
        for (int i = 0; i < 100; i++) {
            healthy.multicast(PAYLOAD);
            assertThat(own.tryMulticast(PAYLOAD)).isPresent();
        }
        CompletableFuture<Void> writable = hog.whenWritable();
        assertThat(writable).isNotDone();
        join(bob.durable("hog"));
        writable.join();
        patiently().until(() -> count(healthy, "retention_process_used_bytes") == 0);
    }

    @Test
    void aUsedUpPoolStopsSendersElsewhereAndEvictsNobody() {
        Duration suspectAfter = Duration.ofSeconds(1);
        Group hog = join(alice.member("hog"));
        join(bob.durable("hog")).close();
        Group receiver = join(alice.member("victim").suspectAfter(suspectAfter));
        Group sender = join(bob.member("victim").suspectAfter(suspectAfter));
        Group absent = join(carol.durable("victim").suspectAfter(suspectAfter));
        absent.whenStable(absent.multicast(new byte[1]).id()).join();
        absent.close();
        fill(hog);

        patiently().until(() -> isAtFloor(sender));

        // A member that kept a sender at its own limit would be evicted after twice suspectAfter.
        patiently().during(suspectAfter.multipliedBy(4)).untilAsserted(() -> {
            fillNow(sender);
            fillNow(receiver);
            assertThat(sender.view().members()).hasSize(3);
            assertThat(count(receiver, "log_bytes")).isLessThan(POOL_BYTES / 2);
        });
        assertThatThrownBy(() -> sender.multicast(PAYLOAD)).hasMessageContaining("another member's process");
        hog.close();
        patiently().until(() -> sender.tryMulticast(PAYLOAD).isPresent());
    }

    @Test
    void messagesThatAreOnlyReceivedCountToo() {
        List<Group> senders = new ArrayList<>();
        List<Group> receivers = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            receivers.add(join(alice.member("g" + i)));
            senders.add(join(bob.member("g" + i).sendWindow(128 * 1024)));
            join(carol.durable("g" + i)).close();
        }

        patiently()
                .until(() -> senders.stream().filter(ManyGroupsTest::isAtFloor).count() == senders.size());

        assertThat(receivers.stream()
                        .mapToLong(each -> count(each, "log_bytes"))
                        .sum())
                .isBetween(POOL_BYTES / 2, POOL_BYTES);
    }

    private static void fill(Group group) {
        patiently().until(() -> isAtFloor(group));
    }

    private static void fillNow(Group group) {
        for (int i = 0; i < 64 && group.tryMulticast(PAYLOAD).isPresent(); ) {
            i++;
        }
    }

    private static boolean isAtFloor(Group group) {
        fillNow(group);
        try {
            group.multicast(PAYLOAD);
            return false;
        } catch (BackpressureException e) {
            return e.getMessage().contains("floor");
        }
    }

    private static long count(Group group, String counter) {
        return group.status().counters().get(counter);
    }

    private static ConditionFactory patiently() {
        return await().pollInterval(Duration.ofMillis(10)).atMost(Duration.ofSeconds(60));
    }

    private Group join(CausalGroup.Builder member) {
        return join(member, IGNORE);
    }

    private Group join(CausalGroup.Builder member, GroupListener listener) {
        Group group = member.build();
        groups.add(group);
        group.join(listener);
        return group;
    }

    /** One port, and a pool of its own in place of this JVM's. Alice's founds every group. */
    private final class Host implements Transport, PlatformProvider {
        private final String name;
        private final String address = "127.0.0.1:" + FreePorts.find(1);
        private final NettyTransport transport =
                NettyTransport.builder().listen(address).build();
        private final RetentionPool pool;

        Host(String name, long poolBytes) throws IOException {
            this.name = name;
            pool = new RetentionPool(poolBytes);
        }

        CausalGroup.Builder member(String group) {
            return CausalGroup.builder(group)
                    .memberName(name)
                    .transport(this)
                    .seeds(alice.address)
                    .suspectAfter(Duration.ofSeconds(30))
                    .sendTimeout(Duration.ZERO)
                    .closeTimeout(Duration.ofMillis(300));
        }

        CausalGroup.Builder durable(String group) {
            return member(group).dataDirectory(directory.resolve(name + "-" + group));
        }

        @Override
        public Endpoint open(String group, Receiver receiver) {
            return transport.open(group, receiver);
        }

        @Override
        public Group assemble(Settings settings, BiFunction<Settings, Platform, Group> factory) {
            Platform system = new SystemPlatform(settings);
            InvocationHandler handler = (proxy, method, arguments) -> {
                try {
                    return method.getName().equals("shareRetention")
                            ? pool.open((Runnable) arguments[0])
                            : method.invoke(system, arguments);
                } catch (InvocationTargetException e) {
                    throw e.getCause();
                }
            };
            return factory.apply(settings, (Platform)
                    Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {Platform.class}, handler));
        }
    }
}
