package dev.guarded.core.event;

import dev.guarded.Outcome;

/** Follows one guard. It runs on the call's thread, so it must be quick. */
@FunctionalInterface
public interface GuardListener {

    /** Follows nothing. */
    GuardListener NONE = event -> {};

    void on(GuardEvent event);

    /** Is called when the guard is made, and when its policy may have changed. */
    default void configured(GuardLoad load) {}

    /** Takes the commonest event. A listener that every call passes overrides this, and saves making the event. */
    default void succeeded(int attempts, long nanos) {
        on(new GuardEvent.CallEnded(Outcome.SUCCESS, null, attempts, nanos, false));
    }
}
