package dev.hasse.service;

import dev.hasse.causal.CausalGroup;
import dev.hasse.netty.NettyTransport;
import dev.hasse.sim.internal.host.FreePorts;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** What the tests on real threads and loopback sockets share. Member 0 founds the group. */
abstract class RealReplicas {
    final ExecutorService threads = Executors.newCachedThreadPool();
    final List<ReplicaException> errors = new CopyOnWriteArrayList<>();
    private final List<Replica> started = new ArrayList<>();
    private int firstPort;

    @BeforeEach
    void findPorts() throws IOException {
        firstPort = FreePorts.find(4);
    }

    @AfterEach
    void stopEverything() {
        started.forEach(Replica::close);
        threads.shutdownNow();
    }

    CausalGroup.Builder member(int index) {
        return CausalGroup.builder("real")
                .memberName("m" + index)
                .transport(NettyTransport.builder()
                        .listen("127.0.0.1:" + (firstPort + index))
                        .build())
                .seeds("127.0.0.1:" + firstPort)
                .jmx(false);
    }

    Replica join(CausalGroup.Builder member, Consumer<Replica> beforeJoin) {
        Replica replica = Replica.create(member);
        started.add(replica);
        replica.onError(errors::add);
        beforeJoin.accept(replica);
        replica.join();
        return replica;
    }

    static ConditionFactory await() {
        return Awaitility.await().pollInterval(Duration.ofMillis(5)).atMost(Duration.ofSeconds(90));
    }

    static <T> T result(Future<T> future) throws Exception {
        return future.get(90, TimeUnit.SECONDS);
    }

    static <T> T read(Replica replica, Callable<T> task) throws Exception {
        return result(replica.group().read(task));
    }
}
