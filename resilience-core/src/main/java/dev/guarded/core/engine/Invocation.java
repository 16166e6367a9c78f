package dev.guarded.core.engine;

import dev.guarded.Failure;
import org.jspecify.annotations.Nullable;

/** One call of guarded work, with its arguments. Only {@link #proceed} and a fallback may throw. */
public interface Invocation {

    /** Returns what is fixed about the work. */
    Operation operation();

    /** Returns the class that the work belongs to. */
    Class<?> owner();

    /** Makes one attempt. */
    @Nullable
    Object proceed() throws Throwable;

    /** Returns the key, if the operation is keyed. */
    default @Nullable Object key() {
        return null;
    }

    /** Returns whether a returned value counts as a failure. */
    default boolean failsOn(@Nullable Object result) {
        return false;
    }

    /** Returns what equal calls have in common, under which a good value is kept; {@code null} to keep none. */
    default @Nullable Object identity() {
        return null;
    }

    /** Returns the fallback for an error. If it is not recoverable, only one that names its type will do. */
    default @Nullable Fallback fallbackFor(Throwable error, boolean recoverable) {
        return null;
    }

    /** Returns the value of a silenced failure. */
    default @Nullable Object emptyValue() {
        return null;
    }

    /** Gives the value of a failed call, in the same form as {@link #proceed}. */
    @FunctionalInterface
    interface Fallback {

        /** Runs the fallback. */
        @Nullable
        Object recover(Failure failure) throws Throwable;
    }
}
