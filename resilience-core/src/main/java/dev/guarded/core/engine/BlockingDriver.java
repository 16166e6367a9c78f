package dev.guarded.core.engine;

import static java.util.Objects.requireNonNullElseGet;

import dev.guarded.CallRejectedException;
import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.scope.Scope;
import dev.guarded.core.spi.ContextPropagator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Drives a call on its caller's thread, and starts work on a worker. */
public enum BlockingDriver implements Driver {
    INSTANCE;

    @Override
    public @Nullable Object drive(GuardRuntime guard, Invocation invocation) throws Throwable {
        Engine engine = guard.engine();
        Call call = new Call(
                guard,
                invocation,
                Caller.blocking(
                        Scope.enclosing(engine.currentScope().current()),
                        engine.transactions().active()));
        try {
            return follow(call, guard);
        } finally {
            // Only an Error in the engine itself, such as a stack overflow, leaves a call unfinished here.
            if (!call.isOver()) {
                call.cancel();
            }
        }
    }

    private static @Nullable Object follow(Call call, GuardRuntime guard) throws Throwable {
        Object value = null;
        Step step = call.start();
        while (step != null) {
            if (step == Step.Proceed.HERE) {
                try {
                    value = call.proceed();
                } catch (Throwable error) {
                    step = call.threw(error);
                    continue;
                }
                step = call.returned(value);
            } else if (step instanceof Step.Return result) {
                return result.value();
            } else if (step instanceof Step.Throw failure) {
                throw failure.error();
            } else {
                step = await(call, step, guard);
            }
        }
        return value;
    }

    private static Step await(Call call, Step step, GuardRuntime guard) {
        Step.Wait wait = step instanceof Step.Start start ? startOnWorker(start, guard) : (Step.Wait) step;
        CompletableFuture<?> signal = requireNonNullElseGet(wait.signal(), CompletableFuture::new);
        try {
            guard.engine().time().await(signal, wait.nanos());
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
            // Work that has ended keeps its result.
            if (!(step instanceof Step.Start && signal.isDone())) {
                return call.cancel();
            }
        }
        return wait.next().get();
    }

    private static Step.Wait startOnWorker(Step.Start start, GuardRuntime guard) {
        try {
            guard.engine()
                    .workers()
                    .execute(new Worker(
                            start.execution(), guard.engine().propagator().capture()));
        } catch (RejectedExecutionException | OutOfMemoryError noThread) {
            start.execution().error(new CallRejectedException(guard.name(), Reason.TOO_MANY_ABANDONED, null));
        }
        return start.then();
    }

    private static final class Worker implements Runnable {

        private final Execution execution;
        private final ContextPropagator.Snapshot context;
        private @Nullable Thread thread;

        Worker(Execution execution, ContextPropagator.Snapshot context) {
            this.execution = execution;
            this.context = context;
        }

        @Override
        public void run() {
            runOn(Thread.currentThread());
            execution.onCancel(this::interrupt);
            Execution.Ending ending;
            try (ContextPropagator.Restore restore = context.enter()) {
                ending = new Execution.Ending(execution.invoke(null), null);
            } catch (Throwable error) {
                ending = new Execution.Ending(null, error);
            }
            runOn(null);
            Thread.interrupted();
            execution.ended().complete(ending);
        }

        /** The lock keeps an interrupt that is meant for this work from reaching the thread's next. */
        private synchronized void runOn(@Nullable Thread current) {
            thread = current;
        }

        private synchronized void interrupt() {
            if (thread != null) {
                thread.interrupt();
            }
        }
    }
}
