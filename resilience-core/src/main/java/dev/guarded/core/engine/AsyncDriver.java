package dev.guarded.core.engine;

import dev.guarded.core.classify.Causes;
import dev.guarded.core.scope.Scope;
import dev.guarded.core.time.Nanos;
import dev.guarded.core.time.TimeSource;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Drives a call with timers and callbacks, parking no thread.
 *
 * <p>Between decisions the call rests in a phase. A timer, a completion and a cancellation may race to end it, and only
 * the one that claims the phase enters the call.
 */
public final class AsyncDriver {

    private final Call call;
    private final Engine engine;
    private final AsyncType type;
    private final AtomicReference<@Nullable Phase> current = new AtomicReference<>();

    private volatile boolean cancelled;

    AsyncDriver(Call call, AsyncType type) {
        this.call = call;
        this.engine = call.engine();
        this.type = type;
    }

    /** Starts the call on this thread, which has the caller's context. */
    public void start() {
        decide(call::start, true);
    }

    /** Stops retries and the work in flight. It does nothing once the call is over. */
    public void cancel() {
        cancelled = true;
        Phase phase = current.get();
        if (phase != null && phase.claim()) {
            phase.stopWork();
            if (call.cancel() instanceof Step.Return unseen) {
                engine.classifier().replies().discard(unseen.value());
            }
        }
    }

    private void decide(Supplier<Step> decision, boolean inContext) {
        Step step;
        try {
            step = decision.get();
        } catch (Throwable inEngine) {
            // Only such things as a stack overflow come here, but even then the caller is not left waiting.
            call.cancel();
            step = new Step.Throw(inEngine);
        }
        if (step instanceof Run run) {
            new Running(run).begin(inContext);
        } else if (step instanceof Step.Wait wait) {
            new Waiting(wait).begin();
        } else {
            deliver(step);
        }
    }

    /** What the caller chains to the result runs here, and belongs to the caller's scope rather than the attempt's. */
    private void deliver(Step last) {
        Scope inside = engine.currentScope().swap(call.caller.parent());
        try {
            if (last instanceof Step.Throw failure) {
                type.fail(failure.error());
            } else if (cancelled) {
                engine.classifier().replies().discardLate(((Step.Return) last).value());
            } else {
                type.succeed(((Step.Return) last).value());
            }
        } finally {
            engine.currentScope().restore(inside);
        }
    }

    private abstract class Phase {

        private volatile TimeSource.@Nullable Timer timer;

        /** Returns false if a cancellation came while the call was deciding, and so found no phase to claim. */
        final boolean enter() {
            current.set(this);
            if (cancelled) {
                cancel();
                return false;
            }
            return true;
        }

        final boolean live() {
            return equals(current.get());
        }

        boolean claim() {
            if (!current.compareAndSet(this, null)) {
                return false;
            }
            disarm();
            return true;
        }

        final void arm(Runnable task, long nanos) {
            timer = engine.time().schedule(task, nanos);
            if (!live()) {
                disarm();
            }
        }

        void stopWork() {}

        private void disarm() {
            TimeSource.Timer armed = timer;
            if (armed != null) {
                armed.cancel();
            }
        }
    }

    private final class Waiting extends Phase {

        private final Step.Wait wait;

        Waiting(Step.Wait wait) {
            this.wait = wait;
        }

        void begin() {
            if (!enter()) {
                return;
            }
            arm(this::resume, wait.nanos());
            if (wait.signal() != null) {
                // The signal comes on the thread of another call, which must not run this one's work.
                var unused = wait.signal()
                        .whenComplete((value, error) -> engine.time().schedule(this::resume, 0));
            }
        }

        private void resume() {
            if (claim()) {
                decide(wait.next(), false);
            }
        }
    }

    private final class Running extends Phase implements AsyncType.Receiver {

        private final Run run;

        private volatile @Nullable Runnable cancelWork;
        private volatile boolean stopped;

        Running(Run run) {
            this.run = run;
        }

        void begin(boolean inContext) {
            long limit = run.limit();
            if (!enter()) {
                run.ended();
                return;
            }
            if (limit != Nanos.NEVER) {
                arm(this::timeOut, limit);
            }
            if (inContext) {
                launch();
            } else {
                call.caller.context().run(this::launch);
            }
        }

        private void launch() {
            try {
                run.invoke(pending -> type.follow(pending, this));
            } catch (Throwable thrown) {
                error(thrown);
            }
        }

        @Override
        public Scope scope() {
            return run;
        }

        @Override
        public void onCancel(Runnable cancel) {
            cancelWork = cancel;
            if (stopped) {
                stopWork();
            }
        }

        @Override
        public boolean emit(Runnable action) {
            // With the lock in claim(), an element is either dropped or known to whoever decides on a retry.
            synchronized (this) {
                if (!live()) {
                    return false;
                }
                if (!call.emitted()) {
                    call.markEmitted();
                }
            }
            engine.currentScope().within(call.caller.parent(), action);
            return true;
        }

        @Override
        public void value(@Nullable Object value) {
            if (claim()) {
                decide(() -> run.returned(value), false);
            } else {
                run.ended();
                engine.classifier().replies().discardLate(value);
            }
        }

        @Override
        public void error(Throwable error) {
            if (claim()) {
                decide(() -> run.threw(Causes.unwrap(error)), false);
            } else {
                run.ended();
            }
        }

        private void timeOut() {
            if (claim()) {
                // Before the work is stopped, so that an inner timeout which that sets off counts as this one.
                run.expire();
                stopWork();
                decide(() -> run.timedOut(), false);
            }
        }

        @Override
        synchronized boolean claim() {
            return super.claim();
        }

        @Override
        void stopWork() {
            stopped = true;
            Runnable cancel = cancelWork;
            if (cancel != null) {
                call.guard.cancelling().run(cancel);
            }
        }
    }
}
