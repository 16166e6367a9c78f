package dev.guarded.autoconfigure.migration;

import dev.guarded.autoconfigure.fixture.Rig;
import io.github.resilience4j.springboot3.bulkhead.autoconfigure.BulkheadAutoConfiguration;
import io.github.resilience4j.springboot3.circuitbreaker.autoconfigure.CircuitBreakerAutoConfiguration;
import io.github.resilience4j.springboot3.ratelimiter.autoconfigure.RateLimiterAutoConfiguration;
import io.github.resilience4j.springboot3.retry.autoconfigure.RetryAutoConfiguration;
import io.github.resilience4j.springboot3.timelimiter.autoconfigure.TimeLimiterAutoConfiguration;

/** An application with Resilience4j's real registries and aspects. */
final class Resilience4j {

    private Resilience4j() {}

    static Rig rig() {
        return new Rig()
                .alongside(
                        CircuitBreakerAutoConfiguration.class,
                        BulkheadAutoConfiguration.class,
                        RateLimiterAutoConfiguration.class,
                        RetryAutoConfiguration.class,
                        TimeLimiterAutoConfiguration.class);
    }
}
