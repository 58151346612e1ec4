package dev.hasse.causal.internal.delivery;

import static java.util.Objects.requireNonNull;

import dev.hasse.HasseException;
import dev.hasse.causal.internal.event.Span;
import dev.hasse.causal.internal.platform.LoopExecutor;
import dev.hasse.causal.internal.protocol.engine.Item;
import dev.hasse.causal.internal.send.Stamper;
import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs a member's callbacks and the application's tasks, one at a time. The loop fills it; any thread may add tasks.
 */
public final class DeliveryQueue {
    /** An item or a task, which is skipped if its incarnation's dispatcher has stopped. */
    private record Job(
            ListenerDispatcher dispatcher,
            @Nullable Item item,
            @Nullable Task task) {}

    private final DeliveryExecutor executor;
    private final CallbackContext callbacks;
    private final LoopExecutor loop;
    private final Recording recording;
    private final int eventsPerTask;
    private final Consumer<Throwable> onFailure;
    private final Queue<Job> jobs = new ConcurrentLinkedQueue<>();
    private final Queue<Task> urgent = new ConcurrentLinkedQueue<>();
    private final Submissions submissions = new Submissions();
    private final DeliveryLock lock = new DeliveryLock();
    private final Runnable drain = this::drain;
    private final BooleanSupplier betweenMessages = this::betweenMessages;

    /** Asks a run of messages to end after the current one. */
    private volatile boolean yieldWanted;

    private volatile boolean paused;
    private volatile boolean stopped;

    /** How far the span at the head of the queue has been delivered, or -1. */
    private int resumeAt = -1;

    private int pauses;

    /** @param onFailure gets what a callback has thrown, on its thread; the queue has stopped by then */
    public DeliveryQueue(
            DeliveryExecutor executor,
            CallbackContext callbacks,
            LoopExecutor loop,
            Recording recording,
            int eventsPerTask,
            Consumer<Throwable> onFailure) {
        this.executor = executor;
        this.callbacks = callbacks;
        this.loop = loop;
        this.recording = recording;
        this.eventsPerTask = eventsPerTask;
        this.onFailure = onFailure;
    }

    /** Queues an item. It runs after the next {@link #schedule}. */
    public void add(ListenerDispatcher dispatcher, Item item) {
        if (!stopped && dispatcher.offer(item)) {
            jobs.add(new Job(dispatcher, item, null));
        }
    }

    public void add(ListenerDispatcher dispatcher, Task task) {
        if (!stopped) {
            jobs.add(new Job(dispatcher, null, task));
        }
    }

    /** Runs a task after the current callback, ahead of the items. */
    public void addUrgent(Task task) {
        urgent.add(task);
        yieldWanted = true;
    }

    public <T extends @Nullable Object> void read(Callable<T> task, CompletableFuture<T> future) {
        Call<T> call = new Call<>(task, future);
        call.enqueue(urgent, call);
        yieldWanted = true;
        loop.wake();
    }

    public <T extends @Nullable Object> void submit(Callable<T> task, CompletableFuture<T> future) {
        submissions.add(new Call<>(task, future));
        loop.wake();
    }

    /** Tells whether the calling thread is in one of this member's callbacks, or has called {@link #hold}. */
    public boolean isHeldByCaller() {
        return lock.isHeldByCaller();
    }

    /** Keeps callbacks from running until {@link #release}. Returns false if the running one did not end in time. */
    public boolean hold(long timeoutNanos) {
        return lock.lockForBlock(timeoutNanos);
    }

    public void release() {
        lock.unlock();
    }

    /** Runs a block, between {@link #hold} and {@link #release}, under the rules for callbacks. */
    public <T extends @Nullable Object> T runAsCallback(Supplier<T> block) {
        return callbacks.call(block);
    }

    /** Names the stamper whose sends and window the submitted tasks wait for. */
    public void use(Stamper stamper) {
        submissions.use(stamper);
    }

    /** Called by a task that is not urgent: the rest of it is a call of the listener. */
    public void enterListener() {
        callbacks.setInListener(true);
    }

    /** Called by a task: nothing more runs until {@link #resume}. So the loop can act exactly between two callbacks. */
    public void pause() {
        pauses++;
        paused = true;
    }

    public void resume() {
        paused = false;
    }

    /** Ends an incarnation's callbacks after the one that is running. */
    public void stop(ListenerDispatcher dispatcher) {
        dispatcher.stop();
        yieldWanted = true;
    }

    public void stop() {
        stopped = true;
        yieldWanted = true;
        jobs.clear();
        urgent.clear();
        submissions.clear();
    }

    /** Makes sure that what has been added will run. With a direct executor it runs now. */
    public void schedule() {
        try {
            if (executor.isIdle() && hasWork()) {
                executor.schedule(drain);
            }
        } catch (RuntimeException e) {
            stop();
            onFailure.accept(new HasseException("the deliveryExecutor refused a task; close the group first", e));
        }
    }

    private boolean hasWork() {
        return mayRun() && (!jobs.isEmpty() || !urgent.isEmpty() || submissions.hasReady());
    }

    private boolean mayRun() {
        return !stopped && !paused;
    }

    private void drain() {
        callbacks.run(this::runSome);
        executor.onDrained();
        if (!loop.inLoop()) {
            schedule();
        } else if (hasWork()) {
            // Callbacks that run on the loop make way for frames and reports.
            loop.wake();
        }
    }

    private void runSome() {
        try {
            for (int budget = eventsPerTask; budget > 0 && hasWork(); ) {
                lock.lockForCallbacks();
                try {
                    budget -= Math.max(1, runRound(budget));
                } finally {
                    lock.unlock();
                }
            }
            if (jobs.isEmpty()) {
                recording.flush();
            }
        } catch (Throwable failure) {
            stop();
            onFailure.accept(failure);
        }
    }

    /** Gives each of the three queues a turn. Returns how much of the budget it used. */
    private int runRound(int budget) throws IOException {
        yieldWanted = false;
        // Read before the urgent tasks, so that one that was added before this job, such as a restore, runs before it.
        Job job = jobs.peek();
        int pausesBefore = pauses;
        int used = 0;
        // Only the tasks that are here now, so that a stream of them cannot starve the messages.
        for (int waiting = urgent.isEmpty() ? 0 : urgent.size(); used < waiting && mayRun(); used++) {
            Task task = urgent.poll();
            if (task != null) {
                task.run();
                executor.clearInterrupt();
            }
        }
        if (mayRun() && submissions.runNext()) {
            executor.clearInterrupt();
            used++;
        }
        // If a task has paused and the loop has resumed already, start a new round, so that its urgent task runs first.
        if (job != null && mayRun() && pauses == pausesBefore) {
            callbacks.setInListener(job.item() != null);
            try {
                used += run(job, budget);
            } finally {
                callbacks.setInListener(false);
            }
            executor.clearInterrupt();
        }
        return used;
    }

    private int run(Job job, int budget) throws IOException {
        ListenerDispatcher dispatcher = job.dispatcher();
        if (dispatcher.isStopped()) {
            finishJob();
            return 0;
        }
        if (job.item() instanceof Item.Events events) {
            Span span = events.span();
            int from = resumeAt < 0 ? span.from : resumeAt;
            int reached = dispatcher.deliver(span, from, budget, betweenMessages);
            resumeAt = reached;
            if (reached == span.to) {
                finishJob();
            }
            return reached - from;
        }
        finishJob();
        if (job.item() != null) {
            dispatcher.handle(job.item());
        } else {
            requireNonNull(job.task()).run();
        }
        return 1;
    }

    private boolean betweenMessages() {
        executor.clearInterrupt();
        return !yieldWanted && !lock.isWanted();
    }

    private void finishJob() {
        jobs.poll();
        resumeAt = -1;
    }
}
