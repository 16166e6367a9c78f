package dev.guarded;

import java.time.Instant;

/** A change in a guard's health, raised once per episode. */
public interface Alert {

    /** Returns when it happened. */
    Instant time();

    /** Returns the guard's name. */
    String guard();

    /** Returns what happened. */
    Kind kind();

    /** Returns a sentence for a person. */
    String message();

    /** What an alert is about. */
    enum Kind {
        /** The circuit breaker opened. */
        BREAKER_OPENED,
        /** The circuit breaker closed again. */
        BREAKER_RECOVERED,
        /**
         * The guard's failures in one window reached {@code guarded.reporting.alert-threshold}, or one of its attempts has run
         * for {@code guarded.reporting.stuck-after}.
         */
        THRESHOLD_PASSED,
        /** The reporter that gets this alert fell so far behind that it missed reports. */
        REPORTS_DROPPED,
        /** Redis does not answer, so each replica keeps to its share of the shared limits. */
        FLEET_DISCONNECTED
    }
}
