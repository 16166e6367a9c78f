package dev.guarded.autoconfigure.config;

import dev.guarded.core.policy.Policy;
import java.time.Duration;
import java.util.List;

/**
 * The keys of {@link GuardKeys} as a type, because an IDE completes the keys below a map's entries from the type of its
 * values. Nothing is bound to it, and a test keeps it true.
 *
 * @param enabled Whether the guard acts. If not, its methods are plain calls, with no fallback. Default: true.
 * @param timeout Time limit of one attempt.
 * @param deadline Time limit of the whole call, waits included.
 * @param maxKeys Keys whose state is kept. Default: 10000.
 */
public record GuardCompletion(
        Boolean enabled,
        Retry retry,
        CircuitBreaker circuitBreaker,
        Duration timeout,
        Duration deadline,
        Bulkhead bulkhead,
        RateLimit rateLimit,
        Stale stale,
        Integer maxKeys,
        Errors errors,
        Chaos chaos) {
    /**
     * The {@code retry} keys.
     *
     * @param maxAttempts Attempts per call, the first one included. Default: 3.
     * @param idempotent Whether the work may run twice. False here or in the annotation wins. Default: true.
     * @param backoff How the delay grows: exponential, linear or fixed. Default: exponential.
     * @param initialDelay Delay before the first retry. Default: 100ms.
     * @param multiplier Factor by which an exponential delay grows. Default: 2.
     * @param maxDelay Longest delay. A longer Retry-After ends the call at once. Default: 10s.
     * @param jitter How the delay is spread: full, equal, decorrelated or none. Default: full.
     */
    public record Retry(
            Integer maxAttempts,
            Boolean idempotent,
            Policy.Backoff backoff,
            Duration initialDelay,
            Double multiplier,
            Duration maxDelay,
            Policy.Jitter jitter,
            Budget budget) {
        /**
         * The {@code budget} keys.
         *
         * @param enabled Whether retries draw on a budget. Default: true.
         * @param capacity Tokens in a full budget. A retry that fails spends one. Default: 100.
         * @param percent Percentage of a token that a successful call earns. Default: 20.
         */
        public record Budget(Boolean enabled, Integer capacity, Double percent) {}
    }

    /**
     * The {@code circuit-breaker} keys.
     *
     * @param enabled Whether the guard has a circuit breaker. Default: true.
     * @param failureRate Percentage of failed calls at which it opens. Default: 50.
     * @param window How many of the latest calls it judges by. Default: 50.
     * @param windowTime Judge by the calls of this many whole seconds instead.
     * @param minimumCalls Calls it must have seen before it can open. Default: 10.
     * @param openFor How long it stays open, and how long a probe keeps its place. Default: 10s.
     * @param probes Calls it lets through when half-open. Default: 3.
     * @param slowCall A call with an attempt slower than this counts as a failure.
     */
    public record CircuitBreaker(
            Boolean enabled,
            Double failureRate,
            Integer window,
            Duration windowTime,
            Integer minimumCalls,
            Duration openFor,
            Integer probes,
            Duration slowCall) {}

    /**
     * The {@code bulkhead} keys.
     *
     * @param maxConcurrent Attempts that may run at once.
     * @param maxWait How long an attempt waits for a place. Default: 0s.
     */
    public record Bulkhead(Integer maxConcurrent, Duration maxWait) {}

    /**
     * The {@code rate-limit} keys.
     *
     * @param limit Attempts that may start in one period.
     * @param period Length of a period. Default: 1s.
     * @param maxWait How long an attempt waits for a later period. Default: 0s.
     * @param shared Whether all replicas share the limit. Needs guarded.fleet.enabled. Default: false.
     */
    public record RateLimit(Integer limit, Duration period, Duration maxWait, Boolean shared) {}

    /**
     * The {@code stale} keys.
     *
     * @param maxAge Serve the last good value, up to this old, before trying the fallback.
     * @param maxEntries Good values to keep. Default: 10000.
     */
    public record Stale(Duration maxAge, Integer maxEntries) {}

    /**
     * The {@code errors} keys.
     *
     * @param network Exception classes and HTTP statuses that count as NETWORK.
     * @param timeout Exception classes and HTTP statuses that count as TIMEOUT.
     * @param unavailable Exception classes and HTTP statuses that count as UNAVAILABLE.
     * @param throttled Exception classes and HTTP statuses that count as THROTTLED.
     * @param conflict Exception classes and HTTP statuses that count as CONFLICT.
     * @param malformed Exception classes and HTTP statuses that count as MALFORMED.
     * @param permission Exception classes and HTTP statuses that count as PERMISSION.
     * @param client Exception classes and HTTP statuses that count as CLIENT.
     * @param business Exception classes and HTTP statuses that count as BUSINESS.
     * @param rejected Exception classes and HTTP statuses that count as REJECTED.
     * @param cancelled Exception classes and HTTP statuses that count as CANCELLED.
     * @param bug Exception classes and HTTP statuses that count as BUG.
     * @param unknown Exception classes and HTTP statuses that count as UNKNOWN.
     */
    public record Errors(
            List<String> network,
            List<String> timeout,
            List<String> unavailable,
            List<String> throttled,
            List<String> conflict,
            List<String> malformed,
            List<String> permission,
            List<String> client,
            List<String> business,
            List<String> rejected,
            List<String> cancelled,
            List<String> bug,
            List<String> unknown) {}

    /**
     * The {@code chaos} keys.
     *
     * @param failureRate Percentage of attempts to fail as UNAVAILABLE. Needs guarded.chaos.enabled. Default: 0.
     * @param latency Delay to add to each attempt. Needs guarded.chaos.enabled. Default: 0s.
     */
    public record Chaos(Double failureRate, Duration latency) {}
}
