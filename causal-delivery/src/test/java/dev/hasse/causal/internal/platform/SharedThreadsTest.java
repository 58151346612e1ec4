package dev.hasse.causal.internal.platform;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class SharedThreadsTest {
    private final SharedThreads threads = new SharedThreads("idle");

    @Test
    void aSerialWorkerKeepsOrderAcrossThreads() throws Exception {
        List<Platform.Worker> workers =
                IntStream.range(0, 8).mapToObj(i -> serial("worker" + i)).toList();
        List<List<Integer>> seen = new ArrayList<>();
        workers.forEach(worker -> seen.add(new ArrayList<>()));
        for (int task = 0; task < 5000; task++) {
            for (int i = 0; i < workers.size(); i++) {
                List<Integer> own = seen.get(i);
                int number = task;
                workers.get(i).execute(() -> own.add(number));
            }
        }
        for (int i = 0; i < workers.size(); i++) {
            assertThat(call(workers.get(i), seen.get(i)::size)).isEqualTo(5000);
            assertThat(seen.get(i)).isSorted();
            workers.get(i).shutdown();
        }
    }

    @Test
    void workersThatBlockHoldUpNoOther() throws Exception {
        CompletableFuture<Void> release = new CompletableFuture<>();
        CountDownLatch started = new CountDownLatch(50);
        for (int i = 0; i < 50; i++) {
            Platform.Worker worker = serial("blocked");
            worker.execute(() -> {
                started.countDown();
                release.join();
            });
            worker.shutdown();
        }
        assertThat(started.await(30, SECONDS)).isTrue();
        release.complete(null);
    }

    @Test
    void aTaskSeesItsOwnWorkersNameAndClassLoaderAndNothingOfTheCallers() throws Exception {
        InheritableThreadLocal<String> tenant = new InheritableThreadLocal<>();
        tenant.set("first");
        ClassLoader usual = Thread.currentThread().getContextClassLoader();
        ClassLoader other = new ClassLoader() {};
        Platform.Worker first = serial("first");
        Thread.currentThread().setContextClassLoader(other);
        Platform.Worker second = serial("second");
        Thread.currentThread().setContextClassLoader(usual);
        Callable<List<Object>> context = () -> List.of(
                Thread.currentThread().getName(),
                Thread.currentThread().getContextClassLoader(),
                String.valueOf(tenant.get()));

        for (int i = 0; i < 20; i++) {
            assertThat(call(first, context)).containsExactly("first", usual, "null");
            assertThat(call(second, context)).containsExactly("second", other, "null");
        }
        first.shutdown();
        second.shutdown();
    }

    @Test
    void aShutdownLetsQueuedTasksRunAndDropsLaterOnes() throws Exception {
        Platform.Worker worker = serial("worker");
        CompletableFuture<Void> release = new CompletableFuture<>();
        CompletableFuture<Thread> queued = new CompletableFuture<>();
        CompletableFuture<Void> late = new CompletableFuture<>();
        worker.execute(release::join);
        worker.execute(() -> queued.complete(Thread.currentThread()));
        worker.shutdown();
        worker.execute(() -> late.complete(null));
        release.complete(null);

        queued.get().join();
        assertThat(late).isNotDone();
        Platform.Worker next = serial("next");
        assertThat(call(next, () -> "runs")).isEqualTo("runs");
        next.shutdown();
    }

    @Test
    void aTaskThatThrowsOrIsInterruptedDoesNotHarmTheNext() throws Exception {
        Platform.Worker worker = serial("worker");
        CompletableFuture<Throwable> reported = new CompletableFuture<>();
        worker.execute(() -> {
            Thread.currentThread().setUncaughtExceptionHandler((thread, error) -> reported.complete(error));
            Thread.currentThread().interrupt();
            throw new AssertionError("thrown");
        });

        assertThat(call(worker, Thread::interrupted)).isFalse();
        assertThat(reported.get()).hasMessage("thrown");
        worker.shutdown();
    }

    private Platform.Worker serial(String name) {
        return new SerialWorker(threads.newWorker(name));
    }

    private static <T> T call(Executor worker, Callable<T> task) throws Exception {
        FutureTask<T> future = new FutureTask<>(task);
        worker.execute(future);
        return future.get();
    }
}
