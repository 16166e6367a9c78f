package dev.guarded.core.scope;

import org.jspecify.annotations.Nullable;

/** Tracks the scope that each thread runs in. */
public final class CurrentScope {

    private final ThreadLocal<@Nullable Scope> current;

    /** Starts with no thread in any scope. */
    public CurrentScope() {
        this.current = new ThreadLocal<>();
    }

    /** Returns this thread's scope. */
    public @Nullable Scope current() {
        return current.get();
    }

    /** Puts this thread in a scope and returns the one that the caller must put back. */
    public @Nullable Scope swap(@Nullable Scope scope) {
        Scope previous = current.get();
        current.set(scope);
        return previous;
    }

    /** Puts back what {@link #swap} returned. */
    public void restore(@Nullable Scope previous) {
        current.set(previous);
    }

    /** Runs an action in a scope. */
    public void within(@Nullable Scope scope, Runnable action) {
        Scope previous = swap(scope);
        try {
            action.run();
        } finally {
            restore(previous);
        }
    }
}
