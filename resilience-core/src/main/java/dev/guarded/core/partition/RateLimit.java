package dev.guarded.core.partition;

import dev.guarded.core.limit.SharedLimits;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.Nanos;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import io.github.resilience4j.ratelimiter.internal.AtomicRateLimiter;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Resilience4j's rate limiter, used by reservation so that it never sleeps. */
public final class RateLimit {

    private volatile @Nullable RateLimiter delegate;
    private volatile SharedLimits.@Nullable Limit shared;

    static @Nullable RateLimiterConfig configOf(Policy.@Nullable RateLimit policy) {
        return policy == null || policy.shared()
                ? null
                : RateLimiterConfig.custom()
                        .limitForPeriod(policy.limit())
                        .limitRefreshPeriod(Duration.ofNanos(policy.period()))
                        .timeoutDuration(Duration.ofNanos(policy.maxWait()))
                        .build();
    }

    /**
     * Reserves a permit and returns the nanoseconds until it is valid, or a negative number if it is refused. A call that
     * could not wait that long takes none, since permits that nobody uses would starve those who can.
     */
    public long reserve(long timeLeft) {
        RateLimiter limiter = delegate;
        if (timeLeft != Nanos.NEVER
                && limiter instanceof AtomicRateLimiter atomic
                && atomic.getDetailedMetrics().getNanosToWait() >= Math.max(1, timeLeft)) {
            return -1;
        }
        return limiter == null ? 0 : limiter.reservePermission();
    }

    /** Returns the time until the next permit, if that is known. */
    public @Nullable Duration retryAfter() {
        return delegate instanceof AtomicRateLimiter limiter
                ? Duration.ofNanos(limiter.getDetailedMetrics().getNanosToWait())
                : null;
    }

    /** Returns the length of a period; zero if there is no limit. */
    long period() {
        RateLimiter limiter = delegate;
        SharedLimits.Limit fleet = shared;
        if (fleet != null) {
            return fleet.policy().period();
        }
        return limiter == null ? 0 : Nanos.of(limiter.getRateLimiterConfig().getLimitRefreshPeriod());
    }

    /** Returns the limit that replicas share, which stands in the place of the local one. */
    public SharedLimits.@Nullable Limit shared() {
        return shared;
    }

    boolean active() {
        return delegate != null || shared != null;
    }

    void replace(@Nullable RateLimiter next, SharedLimits.@Nullable Limit nextShared) {
        delegate = next;
        shared = nextShared;
    }
}
