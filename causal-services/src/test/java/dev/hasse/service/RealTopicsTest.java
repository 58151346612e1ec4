package dev.hasse.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.hasse.BackpressureException;
import dev.hasse.NotMemberException;
import dev.hasse.causal.CausalGroup;
import dev.hasse.time.MemberId;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RealTopicsTest extends RealReplicas {
    private static final int POSTS = 300;

    private final Map<Replica, Lines> posts = new ConcurrentHashMap<>();
    private final Map<Replica, Lines> decided = new ConcurrentHashMap<>();

    @TempDir
    Path directory;

    @Test
    void aBlockFollowsExactlyWhatItsSubscriberHadApplied() throws Exception {
        List<Replica> all = new ArrayList<>();
        List<Future<?>> writers = new ArrayList<>();
        List<long[]> counts = List.of(new long[1], new long[1], new long[1]);
        for (int i = 0; i < 3; i++) {
            // Each has its callbacks run in another way.
            CausalGroup.Builder member =
                    i == 0 ? member(i) : member(i).deliveryExecutor(i == 1 ? threads : Runnable::run);
            all.add(join(member, replica -> {}));
        }
        MemberId source = all.get(0).group().self();
        for (int i = 0; i < 3; i++) {
            long[] applied = counts.get(i);
            all.get(i)
                    .topic("ticks", Codec.int64())
                    .subscribe(tick -> applied[0] = tick.event().id().sequence());
        }
        result(all.get(0).topic("ticks", Codec.int64()).publish(0L).whenStable());
        Future<?> ticks = threads.submit(() -> {
            while (!Thread.currentThread().isInterrupted()) {
                all.get(0).topic("ticks", Codec.int64()).publish(0L);
            }
        });
        List<String> wrong = new CopyOnWriteArrayList<>();
        all.get(0).topic("seen", Codec.int64()).subscribe(seen -> {
            if (seen.event().time().get(source) != seen.value()) {
                wrong.add(seen.event().time() + " after reading " + seen.value());
            }
        });

        for (int thread = 0; thread < 4; thread++) {
            Replica replica = all.get(1 + thread % 2);
            long[] applied = counts.get(1 + thread % 2);
            writers.add(threads.submit(() -> {
                for (int i = 0; i < 50; i++) {
                    Write write = replica.atomically(
                                    () -> replica.topic("seen", Codec.int64()).publish(applied[0]))
                            .orElseThrow();
                    if (i % 10 == 9) {
                        result(write.whenStable());
                    }
                }
                return null;
            }));
        }
        for (Future<?> writer : writers) {
            result(writer);
        }
        ticks.cancel(true);

        assertThat(wrong).isEmpty();
        assertThat(errors).isEmpty();
    }

    @Test
    void aStuckSubscriberStopsNoPublishAndEndsABlocksWaitWithTheReason() throws Exception {
        Duration soon = Duration.ofMillis(200);
        Replica replica = join(member(0).sendTimeout(soon).suspectAfter(soon), created -> {});
        CompletableFuture<Void> entered = new CompletableFuture<>();
        CompletableFuture<Void> release = new CompletableFuture<>();
        topic(replica, "t").subscribe(delivery -> {
            entered.complete(null);
            release.join();
        });
        topic(replica, "t").publish("1");
        result(entered);

        Write second = topic(replica, "t").publish("2");
        assertThatThrownBy(() -> replica.atomically(() -> {}))
                .isInstanceOf(BackpressureException.class)
                .hasMessageContaining("one callback has run for");

        release.complete(null);
        result(second.whenStable());
    }

    @Test
    void everythingHoldsThroughAnEvictionARestartAndAJoinUnderLoad() throws Exception {
        Replica first = start(member(0), false);
        Replica evicted = start(member(1), false);
        Replica durable = start(member(2).dataDirectory(directory), true);
        result(topic(first, "posts").keepLast(10 * POSTS).whenStable());
        List<String> browsed = new CopyOnWriteArrayList<>();
        AtomicReference<String> cursor = new AtomicReference<>("");
        Subscription browser = browse(first, cursor, browsed);
        CompletableFuture<Void> halfWay = new CompletableFuture<>();
        Future<?> steady = threads.submit(() -> write(first, "a", halfWay));
        Future<?> disturbed = threads.submit(() -> write(evicted, "b", halfWay));

        await().until(() -> browsed.size() >= 20);
        read(first, () -> {
            browser.close();
            return null;
        });
        MemberId before = evicted.group().self();
        first.group().evict(before);
        await().until(() -> !evicted.group().self().equals(before)
                && first.group().view().members().size() == 3);
        durable.close();
        halfWay.complete(null);
        Replica restarted = start(member(2).dataDirectory(directory), true);
        Replica newcomer = start(member(3), false);
        browse(newcomer, cursor, browsed);
        result(steady);
        result(disturbed);

        List<String> expected = new ArrayList<>();
        for (String writer : List.of("a", "b")) {
            IntStream.range(0, POSTS).forEach(i -> expected.addAll(List.of(writer + i, "re " + writer + i)));
        }
        for (Replica replica : List.of(first, evicted, restarted, newcomer)) {
            await().until(() -> read(replica, decided.get(replica).lines::size) >= expected.size());
            List<String> had = read(replica, () -> List.copyOf(posts.get(replica).lines));
            assertThat(had.stream().sorted())
                    .isEqualTo(expected.stream().sorted().toList());
            assertThat(had.stream().filter(post -> post.startsWith("b")))
                    .isEqualTo(IntStream.range(0, POSTS).mapToObj(i -> "b" + i).toList());
            assertThat(read(replica, () -> List.copyOf(decided.get(replica).lines)))
                    .isEqualTo(read(first, () -> List.copyOf(decided.get(first).lines)));
        }
        await().until(() -> browsed.size() >= expected.size());
        assertThat(browsed.stream().sorted())
                .isEqualTo(expected.stream().sorted().toList());
        assertThat(errors).isEmpty();
    }

    private Replica start(CausalGroup.Builder member, boolean answers) {
        return join(member, replica -> {
            Lines had = new Lines();
            Lines agreed = new Lines();
            posts.put(replica, had);
            decided.put(replica, agreed);
            replica.state("posts", had);
            replica.state("decided", agreed);
            Topic<String> topic = topic(replica, "posts");
            topic.subscribeInAgreedOrder(post -> agreed.lines.add(post.value())).onMissed(() -> {});
            topic.subscribe(post -> {
                        had.lines.add(post.value());
                        if (answers && !post.value().startsWith("re ")) {
                            topic.publish("re " + post.value());
                        }
                    })
                    .onMissed(() -> {});
        });
    }

    private static Void write(Replica replica, String prefix, Future<Void> halfWay) throws Exception {
        for (int i = 0; i < POSTS; i++) {
            String value = prefix + i;
            Write write = null;
            while (write == null) {
                try {
                    write = topic(replica, "posts").publish(value);
                } catch (NotMemberException resetting) {
                    result(replica.group().whenWritable());
                }
            }
            if (i % 5 == 4) {
                result(write.whenReplicated());
            }
            if (i == POSTS / 2) {
                result(halfWay);
            }
        }
        return null;
    }

    private static Subscription browse(Replica replica, AtomicReference<String> cursor, List<String> values) {
        return topic(replica, "posts").resume(cursor.get(), delivery -> {
            values.add(delivery.value());
            cursor.set(delivery.cursor());
        });
    }

    private static Topic<String> topic(Replica replica, String name) {
        return replica.topic(name, Codec.utf8());
    }
}
