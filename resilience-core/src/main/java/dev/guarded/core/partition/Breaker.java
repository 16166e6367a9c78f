package dev.guarded.core.partition;

import dev.guarded.Category;
import dev.guarded.GuardState;
import dev.guarded.core.classify.Verdict;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.registry.InstanceFactory;
import dev.guarded.core.spi.CallbackErrors;
import dev.guarded.core.time.Nanos;
import dev.guarded.core.time.TimeSource;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreaker.State;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Resilience4j's circuit breaker with two things added. A permit counts only in the period that gave it, so a late call
 * is never taken for a probe. And a probe that never ends loses its place, so the breaker cannot stick half-open.
 */
public final class Breaker {

    /** The permit of a call that no breaker counts. */
    private static final Object UNCOUNTED = new Object();

    private static final Duration NEVER_SLOW = Duration.ofDays(36_500);

    private final TimeSource time;
    private final BiConsumer<GuardState, GuardState> onChange;
    private final CallbackErrors fault;

    private volatile @Nullable CircuitBreaker delegate;
    private volatile boolean forced;
    private volatile GuardState announced = GuardState.CLOSED;
    private volatile long openUntil;
    private long lastProbeAt;

    Breaker(TimeSource time, BiConsumer<GuardState, GuardState> onChange, CallbackErrors fault) {
        this.time = time;
        this.onChange = onChange;
        this.fault = fault;
    }

    static @Nullable CircuitBreakerConfig configOf(Policy.CircuitBreaker policy, InstanceFactory factory) {
        if (!policy.enabled()) {
            return null;
        }
        boolean byTime = policy.windowTime() != Nanos.NEVER;
        return factory.breakerConfig()
                .failureRateThreshold((float) policy.failureRate())
                .slidingWindowType(
                        byTime
                                ? CircuitBreakerConfig.SlidingWindowType.TIME_BASED
                                : CircuitBreakerConfig.SlidingWindowType.COUNT_BASED)
                .slidingWindowSize(byTime ? (int) TimeUnit.NANOSECONDS.toSeconds(policy.windowTime()) : policy.window())
                .minimumNumberOfCalls(policy.minimumCalls())
                .waitDurationInOpenState(Duration.ofNanos(policy.openFor()))
                .permittedNumberOfCallsInHalfOpenState(policy.probes())
                .slowCallDurationThreshold(NEVER_SLOW)
                .build();
    }

    /**
     * Returns a permit, which goes back to {@link #settle} exactly once, or {@code null} to reject the call.
     *
     * @param insideItself whether the call is part of one that this breaker admitted, and that as a probe needs it
     */
    public @Nullable Object tryAdmit(boolean insideItself) {
        CircuitBreaker breaker = delegate;
        if (forced || breaker == null) {
            return forced ? null : UNCOUNTED;
        }
        // Each closed or half-open period has its own metrics object, which serves as the permit.
        Object period = breaker.getMetrics();
        if (breaker.getState() == State.CLOSED) {
            return period;
        }
        try {
            boolean admitted = breaker.tryAcquirePermission();
            announce();
            if (!admitted && breaker.getState() != State.HALF_OPEN) {
                return null;
            }
            return !admitted && insideItself ? UNCOUNTED : admitProbe(breaker, admitted);
        } catch (RuntimeException racedWithReset) {
            fault.contain(racedWithReset);
            return UNCOUNTED;
        }
    }

    private synchronized @Nullable Object admitProbe(CircuitBreaker breaker, boolean admitted) {
        long now = time.nanoTime();
        if (!admitted && !(now - lastProbeAt >= openFor(breaker) && replaceOverdueProbes(breaker))) {
            return null;
        }
        lastProbeAt = now;
        return breaker.getMetrics();
    }

    /** An overdue probe still counts if it ends, so that a backend which is merely slow can close the breaker. */
    private static boolean replaceOverdueProbes(CircuitBreaker breaker) {
        int ended = breaker.getMetrics().getNumberOfBufferedCalls();
        for (int i = ended; i < breaker.getCircuitBreakerConfig().getPermittedNumberOfCallsInHalfOpenState(); i++) {
            breaker.releasePermission();
        }
        return breaker.tryAcquirePermission();
    }

    /** Returns whether a call that holds this permit may start another attempt. */
    public boolean allowsRetry(Object permit) {
        CircuitBreaker breaker = delegate;
        GuardState state = state();
        return state == GuardState.CLOSED
                || (state == GuardState.HALF_OPEN && breaker != null && permit == breaker.getMetrics());
    }

    /** Takes a permit back, with what its call says about the backend. */
    public void settle(Object permit, Verdict.Health health, @Nullable Category category, long nanos) {
        CircuitBreaker breaker = delegate;
        if (breaker == null || permit != breaker.getMetrics()) {
            return;
        }
        try {
            switch (health) {
                case WORKING -> breaker.onSuccess(nanos, TimeUnit.NANOSECONDS);
                case FAILING -> breaker.onError(nanos, TimeUnit.NANOSECONDS, new CountedFailure(category));
                case NOT_KNOWN -> breaker.releasePermission();
            }
        } catch (RuntimeException racedWithReset) {
            fault.contain(racedWithReset);
        }
        announce();
    }

    /** Returns the state. */
    public GuardState state() {
        CircuitBreaker breaker = delegate;
        if (forced || breaker == null) {
            return forced ? GuardState.FORCED_OPEN : GuardState.CLOSED;
        }
        return switch (breaker.getState()) {
            case CLOSED, DISABLED, METRICS_ONLY -> GuardState.CLOSED;
            case OPEN -> GuardState.OPEN;
            case HALF_OPEN -> GuardState.HALF_OPEN;
            case FORCED_OPEN -> GuardState.FORCED_OPEN;
        };
    }

    /** Returns how long it stays open, if that is known. */
    public @Nullable Duration retryAfter() {
        return state() == GuardState.OPEN ? Duration.ofNanos(Nanos.until(openUntil, time.nanoTime())) : null;
    }

    synchronized void forceOpen() {
        forced = true;
        CircuitBreaker breaker = delegate;
        if (breaker != null && breaker.getState() != State.FORCED_OPEN) {
            breaker.transitionToForcedOpenState();
        }
        announce();
    }

    synchronized void reset() {
        CircuitBreaker breaker = delegate;
        if (breaker != null) {
            breaker.reset();
        }
        forced = false;
        announce();
    }

    /** Resilience4j's configuration is immutable, so a new policy takes a new breaker, which inherits the state. */
    synchronized void replace(@Nullable CircuitBreaker next) {
        announce();
        GuardState state = state();
        if (next != null && next.getState() == State.CLOSED) {
            switch (state) {
                case FORCED_OPEN -> next.transitionToForcedOpenState();
                case OPEN, HALF_OPEN ->
                    next.transitionToOpenStateFor(Duration.ofNanos(Nanos.until(openUntil, time.nanoTime())));
                case CLOSED -> {}
            }
        }
        long until = openUntil;
        delegate = next;
        announce();
        openUntil = until;
    }

    /** Compares states, because a consumer of Resilience4j's events would double the cost of every call. */
    private void announce() {
        if (state() == announced) {
            return;
        }
        synchronized (this) {
            GuardState from = announced;
            GuardState to = state();
            CircuitBreaker breaker = delegate;
            if (from != to) {
                lastProbeAt = time.nanoTime();
                if (to == GuardState.OPEN && breaker != null) {
                    openUntil = Nanos.plus(lastProbeAt, openFor(breaker));
                }
                announced = to;
                onChange.accept(from, to);
            }
        }
    }

    private static long openFor(CircuitBreaker breaker) {
        return TimeUnit.MILLISECONDS.toNanos(breaker.getCircuitBreakerConfig()
                .getWaitIntervalFunctionInOpenState()
                .apply(1));
    }

    /** Stands in for the real exception, whose text Resilience4j's event endpoint would show unredacted. */
    private static final class CountedFailure extends RuntimeException {

        private static final long serialVersionUID = 1L;

        CountedFailure(@Nullable Category category) {
            super(category == null ? "SLOW" : category.name(), null, false, false);
        }
    }
}
