package dev.guarded;

/** What kind of failure it was. The category decides on retries, the breaker, recovery and reports. */
public enum Category {
    /** The connection was refused, reset or lost, or the name did not resolve. Retried. */
    NETWORK,
    /** No answer came in time; HTTP 408 and 504. Retried. */
    TIMEOUT,
    /** The backend could not serve the request; HTTP 500, 502 and 503. Retried. */
    UNAVAILABLE,
    /** The backend asked for fewer requests; HTTP 429. Retried. */
    THROTTLED,
    /** A deadlock, serialization failure or optimistic lock. Retried, and ignored by the breaker. */
    CONFLICT,
    /** The reply could not be parsed. */
    MALFORMED,
    /** The backend refused this service's credentials; HTTP 401 and 403. Not recovered from. */
    PERMISSION,
    /** The backend refused the request; its other 4xx, or a duplicate key. Reported only if nobody catches it. */
    CLIENT,
    /** The application's own answer, such as a validation error or an access denial. Left untouched. */
    BUSINESS,
    /** A guard did not admit the call. */
    REJECTED,
    /** The call was interrupted or cancelled. Left untouched. */
    CANCELLED,
    /** A programming error, such as a null pointer. Ignored by the breaker. */
    BUG,
    /** Anything else. */
    UNKNOWN
}
