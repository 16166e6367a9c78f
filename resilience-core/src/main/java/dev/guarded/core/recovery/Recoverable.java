package dev.guarded.core.recovery;

import dev.guarded.Failure;
import org.jspecify.annotations.Nullable;

/** The ways in which one call's work can be recovered from. */
public interface Recoverable {

    /** Returns what equal calls have in common, under which a good value is kept; {@code null} to keep none. */
    default @Nullable Object identity() {
        return null;
    }

    /** Returns the fallback for an error. If that is not recoverable, only one that names its type will do. */
    default @Nullable Fallback fallbackFor(Throwable error, boolean recoverable) {
        return null;
    }

    /** Returns whether a recoverable failure gives {@link #emptyValue}. */
    default boolean silent() {
        return false;
    }

    default @Nullable Object emptyValue() {
        return null;
    }

    /** Gives the value of a failed call, in the same form as the work does. */
    @FunctionalInterface
    interface Fallback {
        @Nullable
        Object recover(Failure failure) throws Throwable;
    }
}
