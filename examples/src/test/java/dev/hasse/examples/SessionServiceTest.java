package dev.hasse.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.examples.SessionService.Reply;
import dev.hasse.sim.Simulation;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SessionServiceTest {
    private static List<SessionService> services(Simulation sim) {
        return KeyValueStoreTest.joinThree(sim).stream()
                .map(SessionService::new)
                .toList();
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("dev.hasse.examples.Weather#seeds")
    void aClientThatRoamsAlwaysReadsItsLatestWrite(long seed) {
        try (Simulation sim = Simulation.create(seed)) {
            Random random = new Random(seed);
            List<SessionService> services = services(sim);
            String token = null;
            String latest = null;
            for (int step = 0; step < 50; step++) {
                SessionService service = services.get(random.nextInt(3));
                boolean writes = latest == null || random.nextBoolean();
                latest = writes ? "draft " + step : latest;
                CompletableFuture<Reply> pending =
                        writes ? service.put("essay", latest, token) : service.get("essay", token);
                while (!pending.isDone()) {
                    Weather.pass(sim, random);
                }
                Reply reply = pending.join();

                assertThat(reply.body()).isEqualTo(writes ? "stored" : latest);
                token = reply.token().toString();
            }
            sim.heal();
            sim.settle();
        }
    }

    @Test
    void behindAPartitionOnlyARequestWithATokenWaits() {
        try (Simulation sim = Simulation.create(1)) {
            List<SessionService> services = services(sim);
            sim.partition(Set.of("alice", "bob"), Set.of("carol"));
            String token = sim.await(services.get(0).put("essay", "draft", null))
                    .token()
                    .toString();

            CompletableFuture<Reply> withToken = services.get(2).get("essay", token);
            sim.runFor(Duration.ofSeconds(20));

            assertThat(withToken).isNotDone();
            assertThat(sim.await(services.get(2).get("essay", null)).status()).isEqualTo(404);
            sim.heal();
            assertThat(sim.await(withToken).body()).isEqualTo("draft");
        }
    }

    @Test
    void aWriteThatDiedWithItsMemberIsReportedGone() {
        try (Simulation sim = Simulation.create(1)) {
            List<SessionService> services = services(sim);
            sim.partition(Set.of("alice", "bob"), Set.of("carol"));
            String token = sim.await(services.get(2).put("essay", "draft", null))
                    .token()
                    .toString();
            sim.crash("carol");

            assertThat(sim.await(services.get(0).get("essay", token)).status()).isEqualTo(410);
        }
    }
}
