package dev.guarded.core.policy;

import dev.guarded.core.time.Nanos;
import org.jspecify.annotations.Nullable;

/** All that configuration says about one guard. Times are nanoseconds, with {@code Nanos.NEVER} for no limit. */
public record Policy(
        boolean enabled,
        Retry retry,
        CircuitBreaker circuitBreaker,
        long timeout,
        long deadline,
        @Nullable Bulkhead bulkhead,
        @Nullable RateLimit rateLimit,
        @Nullable Stale stale,
        int maxKeys,
        ErrorLists errors,
        @Nullable Chaos chaos) {

    /** Returns whether the guard has a time limit of its own. */
    public boolean timed() {
        return timeout != Nanos.NEVER || deadline != Nanos.NEVER;
    }

    /** When and how soon to try again. */
    public record Retry(
            int maxAttempts,
            boolean idempotent,
            Backoff backoff,
            long initialDelay,
            double multiplier,
            long maxDelay,
            Jitter jitter,
            Budget budget) {}

    /** How the delay grows. */
    public enum Backoff {
        EXPONENTIAL,
        LINEAR,
        FIXED
    }

    /** How the delay is spread. */
    public enum Jitter {
        FULL,
        EQUAL,
        DECORRELATED,
        NONE
    }

    /** The bound on the load that retries add. */
    public record Budget(boolean enabled, int capacity, double percent) {}

    /** When to stop calling. The window is {@code windowTime} if that is set, else {@code window} calls. */
    public record CircuitBreaker(
            boolean enabled,
            double failureRate,
            int window,
            long windowTime,
            int minimumCalls,
            long openFor,
            int probes,
            long slowCall) {}

    /** The bound on concurrent attempts. */
    public record Bulkhead(int maxConcurrent, long maxWait) {}

    /** The bound on attempts per period, in this replica or shared among all. */
    public record RateLimit(int limit, long period, long maxWait, boolean shared) {}

    /** How long, and how many, good values are kept. */
    public record Stale(long maxAge, int maxEntries) {}

    /** Failures, in percent, and latency to inject into each attempt. */
    public record Chaos(double failureRate, long latency) {}
}
