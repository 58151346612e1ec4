package dev.hasse.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.sim.Simulation;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class KeyValueStoreTest {
    private record Write(String key, String valueOrNull, Event event) {}

    static KeyValueStore join(Simulation sim, String name) {
        KeyValueStore store = new KeyValueStore(sim.member(name).evictAfter(Duration.ofSeconds(60)));
        sim.await(store.group().joinAsync(store));
        return store;
    }

    static List<KeyValueStore> joinThree(Simulation sim) {
        List<KeyValueStore> stores =
                Weather.NAMES.stream().map(name -> join(sim, name)).toList();
        sim.settle();
        return stores;
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("dev.hasse.examples.Weather#seeds")
    void everyMemberEndsWithTheWritesThatNobodyOverwrote(long seed) {
        try (Simulation sim = Simulation.create(seed)) {
            Random random = new Random(seed);
            List<KeyValueStore> stores = new ArrayList<>(joinThree(sim));
            List<Write> writes = new ArrayList<>();
            for (int step = 0; step < 80; step++) {
                if (step == 60) {
                    stores.add(join(sim, "dave"));
                }
                KeyValueStore store = stores.get(random.nextInt(stores.size()));
                String key = "key" + random.nextInt(6);
                String value = random.nextInt(5) == 0 ? null : "value" + step;
                writes.add(new Write(key, value, value == null ? store.remove(key) : store.put(key, value)));
                Weather.pass(sim, random);
            }
            sim.heal();
            sim.settle();

            for (KeyValueStore store : stores) {
                writes.stream()
                        .map(Write::key)
                        .distinct()
                        .forEach(key -> assertThat(sim.await(store.get(key)))
                                .containsExactlyInAnyOrderElementsOf(survivors(writes, key)));
                assertThat(sim.await(store.unstableValues())).isZero();
            }
        }
    }

    @Test
    void aNewcomerKnowsWhichValuesALateWriteDidNotSee() {
        try (Simulation sim = Simulation.create(1)) {
            List<KeyValueStore> stores = joinThree(sim);
            sim.member("dave");
            sim.partition(Set.of("alice", "bob", "dave"), Set.of("carol"));
            stores.get(0).put("drink", "tea");
            stores.get(2).put("drink", "coffee");
            KeyValueStore dave = join(sim, "dave");
            assertThat(sim.await(dave.unstableValues())).isOne();

            sim.heal();
            sim.settle();

            assertThat(sim.await(dave.get("drink"))).containsExactly("coffee", "tea");
            dave.put("drink", "chai");
            sim.settle();
            assertThat(sim.await(stores.get(2).get("drink"))).containsExactly("chai");
        }
    }

    @Test
    void anEvictedMembersLastWritesComeBackBesideTheOthers() {
        try (Simulation sim = Simulation.create(1)) {
            List<KeyValueStore> stores = joinThree(sim);
            KeyValueStore alice = stores.get(0);
            KeyValueStore carol = stores.get(2);
            MemberId evicted = carol.group().self();
            sim.partition(Set.of("alice", "bob"), Set.of("carol"));
            alice.put("drink", "tea");
            carol.put("drink", "water");
            carol.put("drink", "coffee");
            carol.put("food", "cake");
            carol.remove("food");
            sim.runUntil(() -> !alice.group().view().members().contains(evicted));

            sim.heal();
            sim.settle();

            assertThat(carol.group().self()).isNotEqualTo(evicted);
            for (KeyValueStore store : stores) {
                assertThat(sim.await(store.get("drink"))).containsExactly("coffee", "tea");
                assertThat(sim.await(store.get("food"))).isEmpty();
            }
        }
    }

    private static List<String> survivors(List<Write> writes, String key) {
        List<Write> ofKey =
                writes.stream().filter(write -> write.key().equals(key)).toList();
        return ofKey.stream()
                .filter(write -> write.valueOrNull() != null)
                .filter(write -> ofKey.stream().noneMatch(later -> write.event().happenedBefore(later.event())))
                .map(Write::valueOrNull)
                .toList();
    }
}
