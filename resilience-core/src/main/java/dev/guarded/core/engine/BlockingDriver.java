package dev.guarded.core.engine;

import dev.guarded.core.spi.ContextPropagator;
import dev.guarded.core.time.Nanos;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Drives a call on its caller's thread. Only an attempt with a time limit goes to a worker. */
final class BlockingDriver {

    private BlockingDriver() {}

    static @Nullable Object drive(Call call) throws Throwable {
        Step step;
        try {
            step = call.start();
            while (!(step instanceof Step.Return || step instanceof Step.Throw)) {
                step = step instanceof Run run ? run(run) : await(call, (Step.Wait) step);
            }
        } finally {
            // Only an Error in the engine itself, such as a stack overflow, leaves a call unfinished here.
            if (!call.over()) {
                call.cancel();
            }
        }
        if (step instanceof Step.Throw failure) {
            throw failure.error();
        }
        return ((Step.Return) step).value();
    }

    private static Step await(Call call, Step.Wait wait) {
        try {
            call.engine().time().await(wait.signal() == null ? new CompletableFuture<>() : wait.signal(), wait.nanos());
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            return call.cancel();
        }
        return wait.next().get();
    }

    private static Step run(Run run) {
        if (run.limit() != Nanos.NEVER) {
            return new Job(run).await();
        }
        Object value;
        try {
            value = run.invoke();
        } catch (Throwable error) {
            return run.threw(error);
        }
        return run.returned(value);
    }

    /** An attempt on a worker. Whoever completes the outcome first, the worker or the caller, decides how it ended. */
    private static final class Job implements Runnable {

        private static final Step ABANDONED = new Step.Return(null);

        private final Run run;
        private final Engine engine;
        private final ContextPropagator.Snapshot context;
        private final CompletableFuture<Step> outcome = new CompletableFuture<>();

        private @Nullable Thread worker;

        Job(Run run) {
            this.run = run;
            this.engine = run.call.engine();
            this.context = engine.propagator().capture();
        }

        Step await() {
            try {
                engine.workers().execute(this);
            } catch (RejectedExecutionException | OutOfMemoryError noThread) {
                return run.unstarted();
            }
            boolean interrupted = false;
            try {
                engine.time().await(outcome, run.limit());
            } catch (InterruptedException interrupt) {
                Thread.currentThread().interrupt();
                interrupted = true;
            }
            if (outcome.complete(ABANDONED)) {
                interruptWorker();
                return interrupted ? run.call.cancel() : run.timedOut();
            }
            Step ended = outcome.join();
            return ended instanceof Step.Throw failure
                    ? run.threw(failure.error())
                    : run.returned(((Step.Return) ended).value());
        }

        @Override
        public void run() {
            Step ended = begin() ? work() : ABANDONED;
            // The lock keeps an interrupt that is meant for this job from reaching the thread's next one.
            synchronized (this) {
                worker = null;
            }
            Thread.interrupted();
            run.ended();
            if (!outcome.complete(ended) && ended instanceof Step.Return late) {
                engine.classifier().replies().discardLate(late.value());
            }
        }

        private Step work() {
            try (ContextPropagator.Restore restore = context.enter()) {
                return new Step.Return(run.invoke());
            } catch (Throwable error) {
                return new Step.Throw(error);
            }
        }

        private synchronized boolean begin() {
            worker = Thread.currentThread();
            return !outcome.isDone();
        }

        private synchronized void interruptWorker() {
            if (worker != null) {
                worker.interrupt();
            }
        }
    }
}
