package dev.hasse.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.hasse.causal.CausalGroup;
import dev.hasse.sim.Exploration;
import dev.hasse.sim.Fault;
import dev.hasse.sim.Simulation;
import dev.hasse.time.Event;
import dev.hasse.time.MemberId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class KeyValueStoreTest {
    /** More with -Dhasse.seeds=N. */
    static final long SEEDS = Long.getLong("hasse.seeds", 10);

    private static final List<String> KEYS = List.of("drink", "food", "song");

    private record Write(String key, String valueOrNull, Event event) {}

    private final List<Write> writes = new ArrayList<>();

    static KeyValueStore start(CausalGroup.Builder member) {
        KeyValueStore store = new KeyValueStore(member);
        var unused = store.group().joinAsync(store);
        return store;
    }

    static KeyValueStore join(Simulation sim, String name) {
        KeyValueStore store = new KeyValueStore(sim.member(name).evictAfter(Duration.ofSeconds(60)));
        sim.await(store.group().joinAsync(store));
        return store;
    }

    static List<KeyValueStore> joinThree(Simulation sim) {
        List<KeyValueStore> stores =
                Stream.of("alice", "bob", "carol").map(name -> join(sim, name)).toList();
        sim.settle();
        return stores;
    }

    @Test
    void underEveryFaultAConfirmedValueIsReplacedOnlyByAWriterWhoSawIt() {
        exploration()
                .finalCheck("every confirmed value that nobody overwrote is there", ending -> {
                    KeyValueStore store = ending.members().values().iterator().next();
                    return !ending.confirmationsHold()
                            || ending.answers("put", Write.class).stream()
                                    .filter(write -> !overwritten(write))
                                    .allMatch(write ->
                                            store.get(write.key()).join().contains(write.valueOrNull()));
                })
                .run();
    }

    @Test
    void whileNoMemberIsLostAllEndWithExactlyTheWritesThatNobodyOverwrote() {
        exploration()
                .without(Fault.CRASHES, Fault.LEAVES, Fault.EVICTIONS)
                .finalCheck("the values are the surviving writes", ending -> {
                    KeyValueStore store = ending.members().values().iterator().next();
                    return KEYS.stream().allMatch(key -> store.get(key).join().equals(survivors(key)));
                })
                .run();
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

    @Test
    void aGroupThatIsFoundedAnewCanOverwriteTheValuesThatItInherited() {
        try (Simulation sim = Simulation.create(1)) {
            List<KeyValueStore> stores = joinThree(sim);
            stores.forEach(store -> store.put("drink", "tea"));
            for (int i = 0; i < 3; i++) {
                stores.get(i).group().evict(stores.get((i + 1) % 3).group().self());
            }
            sim.settle();
            assertThat(stores)
                    .anyMatch(store -> store.group().status().counters().get("refounding_resets") == 1);

            stores.get(0).put("drink", "chai");
            sim.settle();

            assertThat(sim.await(stores.get(1).get("drink"))).containsExactly("chai");
        }
    }

    private Exploration<KeyValueStore> exploration() {
        return Exploration.of(KeyValueStoreTest::start)
                .beforeEachRun(sim -> writes.clear())
                .request("put", (store, random) -> {
                    String key = anyKey(random);
                    String value = "value" + random.nextInt(1000);
                    Write write = new Write(key, value, store.put(key, value));
                    writes.add(write);
                    return store.group().whenReplicated(write.event().id()).thenApply(confirmed -> write);
                })
                .action("remove", (store, random) -> {
                    String key = anyKey(random);
                    writes.add(new Write(key, null, store.remove(key)));
                })
                .converges(
                        store -> KEYS.stream().map(key -> store.get(key).join()).toList())
                .finalCheck(
                        "a quiet store holds no event ids",
                        ending -> ending.members().values().stream()
                                .allMatch(store -> store.unstableValues().join() == 0))
                .seeds(1, SEEDS);
    }

    private static String anyKey(RandomGenerator random) {
        return KEYS.get(random.nextInt(KEYS.size()));
    }

    private List<String> survivors(String key) {
        return writes.stream()
                .filter(write -> write.key().equals(key) && write.valueOrNull() != null && !overwritten(write))
                .map(Write::valueOrNull)
                .sorted()
                .toList();
    }

    private boolean overwritten(Write write) {
        return writes.stream()
                .anyMatch(later ->
                        later.key().equals(write.key()) && write.event().happenedBefore(later.event()));
    }
}
