package dev.hasse.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.examples.SessionService.Reply;
import dev.hasse.sim.Exploration;
import dev.hasse.sim.Fault;
import dev.hasse.sim.Simulation;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;

class SessionServiceTest {
    private static List<SessionService> services(Simulation sim) {
        return KeyValueStoreTest.joinThree(sim).stream()
                .map(SessionService::new)
                .toList();
    }

    /** A client with a key of its own, which makes one request at a time, at any member. */
    private static final class Client {
        private final String key;
        private String token;
        private String latest = "";
        private boolean waiting;

        Client(String key) {
            this.key = key;
        }

        CompletableFuture<Integer> next(SessionService service, RandomGenerator random) {
            if (waiting) {
                return CompletableFuture.completedFuture(null);
            }
            waiting = true;
            String draft = latest.isEmpty() || random.nextBoolean() ? "draft " + random.nextInt(1000) : null;
            return (draft == null ? service.get(key, token) : service.put(key, draft, token)).thenApply(reply -> {
                waiting = false;
                // Only a reply that was served has a token.
                if (reply.token() != null) {
                    assertThat(reply.body()).isEqualTo(draft == null ? latest : "stored");
                    latest = draft == null ? latest : draft;
                    token = reply.token().toString();
                }
                return reply.status();
            });
        }
    }

    @Test
    void aClientThatRoamsAlwaysReadsItsLatestWrite() {
        Map<String, Client> clients = new HashMap<>();
        Exploration.of(member -> new SessionService(KeyValueStoreTest.start(member)))
                .without(Fault.CRASHES, Fault.EVICTIONS)
                .beforeEachRun(sim -> clients.clear())
                .request(
                        "put or get",
                        (service, random) -> clients.computeIfAbsent("essay" + random.nextInt(4), Client::new)
                                .next(service, random))
                .seeds(1, KeyValueStoreTest.SEEDS)
                .run();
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
