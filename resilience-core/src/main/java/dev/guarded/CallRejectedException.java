package dev.guarded;

import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A guard did not admit the call, so the work did not run. It has no stack trace, since an outage makes many. */
public final class CallRejectedException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final String guard;
    private final Reason reason;
    private final @Nullable Duration retryAfter;

    /** Creates one for the named guard. */
    public CallRejectedException(String guard, Reason reason, @Nullable Duration retryAfter) {
        super(null, null, true, false);
        this.guard = guard;
        this.reason = reason;
        this.retryAfter = retryAfter;
    }

    /** Returns why the call was rejected. */
    public Reason reason() {
        return reason;
    }

    /** Returns when a call may be admitted again, if that is known. */
    public Optional<Duration> retryAfter() {
        return Optional.ofNullable(retryAfter);
    }

    @Override
    public String getMessage() {
        String because = switch (reason) {
            case CIRCUIT_OPEN -> "its circuit breaker is open";
            case BULKHEAD_FULL -> "its bulkhead is full";
            case RATE_LIMITED -> "its rate limit is reached";
            case TOO_MANY_ABANDONED -> "too much work that timed out is still running";
        };
        return "Guard '" + guard + "' rejected the call: " + because;
    }

    /** Why a call was rejected. */
    public enum Reason {
        /** The circuit breaker is open, or half-open with all its probes under way. */
        CIRCUIT_OPEN,
        /** {@code bulkhead.max-concurrent} calls are running. */
        BULKHEAD_FULL,
        /** {@code rate-limit.limit} calls were made in this period. */
        RATE_LIMITED,
        /** Too many attempts that timed out have not ended yet. */
        TOO_MANY_ABANDONED
    }
}
