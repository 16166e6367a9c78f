package dev.guarded;

/** The state of a guard's circuit breaker. */
public enum GuardState {
    /** Calls go through. */
    CLOSED,
    /** Too many calls failed, so calls are rejected for a while. */
    OPEN,
    /** A few calls go through to find out whether the backend has recovered. */
    HALF_OPEN,
    /** An operator opened the breaker. Calls are rejected until it is reset. */
    FORCED_OPEN
}
