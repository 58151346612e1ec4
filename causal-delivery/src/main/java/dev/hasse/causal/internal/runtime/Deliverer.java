package dev.hasse.causal.internal.runtime;

import dev.hasse.HasseException;
import dev.hasse.causal.internal.model.Item;
import dev.hasse.causal.internal.model.Span;
import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a member's callbacks and the application's tasks, one at a time, on whatever executor was chosen. */
final class Deliverer {
    private record Job(Session session, Item item) {}

    /** @param afterSequence the last of that session's own events which must be delivered first */
    private record Submission(
            @Nullable Session session, long afterSequence, Runnable task, CompletableFuture<?> future) {}

    private final Shared shared;
    private final Executor executor;
    private final Recording recording;
    private final Consumer<Throwable> onFailure;
    private final Queue<Job> jobs = new ConcurrentLinkedQueue<>();
    private final Queue<Runnable> urgent = new ConcurrentLinkedQueue<>();
    private final Queue<Submission> submissions = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean scheduled = new AtomicBoolean();
    private final Runnable drain = this::drain;
    private volatile boolean interrupted;
    private volatile boolean stopped;

    /** How far the span at the head of the queue has been delivered, or -1. */
    private int resumeAt = -1;

    /** The sends of one submitted task are among the next one's earlier sends. */
    private volatile @Nullable Submission lastSubmitted;

    Deliverer(Shared shared, Executor executor, Recording recording, Consumer<Throwable> onFailure) {
        this.shared = shared;
        this.executor = executor;
        this.recording = recording;
        this.onFailure = onFailure;
    }

    void add(Session session, Item item) {
        jobs.add(new Job(session, item));
    }

    /** Runs a task after the current callback, ahead of the queue. */
    void addUrgent(Runnable task) {
        urgent.add(task);
        interrupted = true;
    }

    void submit(Runnable task, CompletableFuture<?> future) {
        Session session = shared.session;
        submissions.add(new Submission(session, session == null ? 0 : session.stamper.lastSequence(), task, future));
    }

    /** Makes sure that what has been added will run. */
    void kick() {
        if (!scheduled.get() && hasWork() && scheduled.compareAndSet(false, true)) {
            try {
                executor.execute(drain);
            } catch (RejectedExecutionException e) {
                stop();
                onFailure.accept(new HasseException("the deliveryExecutor refused a task; close the group first", e));
            }
        }
    }

    /** Ends the current span after the callback that is running, so that a session sealed from outside gets no more. */
    void interrupt() {
        interrupted = true;
    }

    void stop() {
        stopped = true;
        interrupted = true;
        jobs.clear();
        urgent.clear();
        submissions.clear();
    }

    private boolean hasWork() {
        return !stopped && (!jobs.isEmpty() || !urgent.isEmpty() || isReady(submissions.peek()));
    }

    private boolean isReady(@Nullable Submission next) {
        Session session = shared.session;
        if (next == null || next.future().isDone()) {
            return next != null;
        }
        return session != null
                && session.stamper.isOpen()
                && session.stamper.maySubmit(Math.max(after(next, session), after(lastSubmitted, session)));
    }

    private static long after(@Nullable Submission submission, Session session) {
        return submission != null && session.equals(submission.session()) ? submission.afterSequence() : 0;
    }

    private void drain() {
        shared.callbackThread = Thread.currentThread();
        try {
            int budget = shared.platform.eventsPerTask();
            while (budget > 0 && hasWork()) {
                budget -= step(budget);
            }
            if (jobs.isEmpty()) {
                recording.flush();
            }
        } catch (Throwable failure) {
            stop();
            onFailure.accept(failure instanceof RestoreFailure ? failure.getCause() : failure);
        } finally {
            shared.callbackThread = null;
        }
        scheduled.set(false);
        kick();
    }

    /** Returns how much of the budget it used. */
    private int step(int budget) {
        interrupted = false;
        // Only the tasks that are here now, so that a stream of them cannot starve the messages.
        int used = 0;
        for (int waiting = urgent.isEmpty() ? 0 : urgent.size(); used < waiting; used++) {
            Runnable task = urgent.poll();
            if (task != null) {
                task.run();
            }
        }
        Submission submission = submissions.peek();
        if (submission != null && isReady(submission)) {
            submissions.poll();
            run(submission);
            used++;
        }
        Job job = jobs.peek();
        return job == null || stopped ? Math.max(1, used) : used + run(job, budget);
    }

    private void run(Submission submission) {
        Session session = shared.session;
        long before = session == null ? 0 : session.stamper.lastSequence();
        submission.task().run();
        if (session != null && session.stamper.lastSequence() > before) {
            lastSubmitted = new Submission(session, session.stamper.lastSequence(), () -> {}, submission.future());
        }
    }

    private int run(Job job, int budget) {
        Session session = job.session();
        if (!session.isSealed() && job.item() instanceof Span span) {
            int from = resumeAt < 0 ? span.from : resumeAt;
            resumeAt = session.audience.deliver(span, from, budget, () -> interrupted);
            int delivered = resumeAt - from;
            if (resumeAt == span.to) {
                finishJob();
            }
            return delivered;
        }
        finishJob();
        if (session.isSealed()) {
            return 0;
        }
        if (job.item() instanceof Item.Closure closure) {
            session.audience.onClosure(closure.members());
        } else if (job.item() instanceof Item.Task task) {
            task.work().run();
        }
        return 1;
    }

    private void finishJob() {
        jobs.poll();
        resumeAt = -1;
    }

    /** Carries what {@code restore} threw through a task, so that the member fails with the cause itself. */
    static final class RestoreFailure extends RuntimeException {
        private static final long serialVersionUID = 1;

        RestoreFailure(IOException cause) {
            super(cause);
        }
    }
}
