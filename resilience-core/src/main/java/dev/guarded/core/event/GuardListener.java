package dev.guarded.core.event;

/** Follows one guard. It runs on the call's thread, so it must be quick. */
@FunctionalInterface
public interface GuardListener {

    /** Follows nothing. */
    GuardListener NONE = event -> {};

    /** Takes one event. */
    void on(GuardEvent event);
}
