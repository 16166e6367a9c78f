package dev.guarded.core.engine;

import static java.util.Objects.requireNonNull;

import dev.guarded.core.host.Ambient;
import dev.guarded.core.nest.Nesting;
import dev.guarded.core.nest.Scope;
import dev.guarded.core.time.Nanos;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Run the user's code, an attempt or a fallback, and tell how it ended. */
abstract sealed class Run implements Step permits Attempt, FallbackRun {

    final Call call;
    final Scope scope;

    Run(Call call, Scope scope) {
        this.call = call;
        this.scope = scope;
    }

    /** Runs the code in its scope. */
    final @Nullable Object invoke() throws Throwable {
        return invoke(null);
    }

    /** Runs the code and, still in its scope, subscribes to what it returns. */
    final @Nullable Object invoke(@Nullable Consumer<Object> subscribe) throws Throwable {
        Nesting nesting = call.engine.nesting();
        Scope outside = nesting.swap(scope);
        try (Ambient.Restore restore = call.span.enter()) {
            Object value = work();
            if (subscribe != null) {
                subscribe.accept(requireNonNull(value, "An asynchronous method returned null"));
            }
            return value;
        } finally {
            nesting.restore(outside);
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
