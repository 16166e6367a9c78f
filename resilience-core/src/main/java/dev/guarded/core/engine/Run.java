package dev.guarded.core.engine;

import static java.util.Objects.requireNonNull;

import dev.guarded.core.partition.Partition;
import dev.guarded.core.scope.CurrentScope;
import dev.guarded.core.scope.Scope;
import dev.guarded.core.spi.ContextPropagator;
import dev.guarded.core.time.Nanos;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Run the user's code, an attempt or a fallback, and tell how it ended. It is the scope of the calls inside it. */
abstract sealed class Run extends Scope implements Step permits Attempt, FallbackRun {

    final Call call;

    Run(Call call, @Nullable Partition partition, long now, long deadline) {
        super(call.caller.parent(), call.guard.name(), partition, now, deadline);
        this.call = call;
    }

    /** Runs the code in its scope. */
    final @Nullable Object invoke() throws Throwable {
        return invoke(null);
    }

    /** Runs the code and, still in its scope, subscribes to what it returns. */
    final @Nullable Object invoke(@Nullable Consumer<Object> subscribe) throws Throwable {
        CurrentScope currentScope = call.engine().currentScope();
        Scope outside = currentScope.swap(this);
        try (ContextPropagator.Restore restore = call.span.enter()) {
            Object value = work();
            if (subscribe != null) {
                subscribe.accept(requireNonNull(value, "An asynchronous method returned null"));
            }
            return value;
        } finally {
            currentScope.restore(outside);
        }
    }

    abstract @Nullable Object work() throws Throwable;

    abstract Step returned(@Nullable Object value);

    abstract Step threw(Throwable error);

    /** Returns how long the driver lets it run before it calls {@link #timedOut}. */
    long limit() {
        return Nanos.NEVER;
    }

    Step timedOut() {
        throw new IllegalStateException("Only a run with a limit can time out");
    }

    /** No thread could be found to run it on. */
    Step unstarted() {
        throw new IllegalStateException("Only a run with a limit needs a thread");
    }

    /** The caller no longer wants it. The code may still be running. */
    abstract void cancelled();

    /** The code has really ended, perhaps long after the call. Any thread may say so, and more than once. */
    void ended() {}
}
