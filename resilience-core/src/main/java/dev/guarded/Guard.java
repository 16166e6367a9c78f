package dev.guarded;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Runs work under one named policy. It is safe to keep and to share between threads. */
public interface Guard {

    /** Returns the work's value, or throws what the work last threw. */
    <T extends @Nullable Object, E extends Throwable> T call(Work<T, E> work) throws E;

    /** Returns the work's value or, after a recoverable failure, the fallback's. */
    <T extends @Nullable Object, E extends Throwable> T call(Work<T, E> work, Function<Failure, ? extends T> fallback)
            throws E;

    /** Runs work that has no value. */
    <E extends Throwable> void run(Task<E> work) throws E;

    /** Guards asynchronous work, parking no thread. Cancelling the result stops retries and cancels the work. */
    <T extends @Nullable Object> CompletableFuture<T> callAsync(Work<? extends CompletionStage<T>, ?> work);

    /** Returns the state of the circuit breaker. An open one turns half-open at the first call after its wait. */
    GuardState state();

    /** Closes the circuit breaker, forgets the calls it has counted and refills the retry budget, for every key. */
    void reset();

    /** Work that returns a value. It runs once for each attempt. */
    @FunctionalInterface
    interface Work<T extends @Nullable Object, E extends Throwable> {

        /** Makes one attempt. */
        T call() throws E;
    }

    /** Work that returns nothing. It runs once for each attempt. */
    @FunctionalInterface
    interface Task<E extends Throwable> {

        /** Makes one attempt. */
        void run() throws E;
    }
}
