package dev.guarded.core.engine;

import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a call asks its driver to do next. */
sealed interface Step {

    /** Run the work on this thread, and tell the call what it returned or threw. */
    enum Proceed implements Step {
        HERE
    }

    /** Start the work without waiting for it to return, and carry out the wait. */
    record Start(Execution execution, Wait then) implements Step {}

    /** Run the work on this thread, interrupt it if the wait's time passes, and then ask for the next step. */
    record Interrupting(Execution execution, Wait then) implements Step {}

    /** Wait this long, or until the signal if there is one, and then ask for the next step. */
    record Wait(long nanos, @Nullable CompletableFuture<?> signal, Supplier<Step> next) implements Step {}

    /** The call is over, and the caller gets this value. */
    record Return(@Nullable Object value) implements Step {}

    /** The call is over, and the caller gets this error. */
    record Throw(Throwable error) implements Step {}
}
