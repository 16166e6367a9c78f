package dev.guarded.core.lane;

import dev.guarded.core.policy.Names;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Resilience4j's registries, in which the instances of named guards live so that its endpoints and meters show them. */
public final class Registries {

    final CircuitBreakerRegistry breakers;
    final BulkheadRegistry bulkheads;
    final RateLimiterRegistry rateLimiters;
    final InstanceFactory factory;
    final boolean withActuator;

    private final Map<String, CircuitBreaker> ownBreakers;
    private final Map<String, Bulkhead> ownBulkheads;
    private final Map<String, RateLimiter> ownRateLimiters;

    /** Takes the instances that are in the registries now to be the application's own. */
    public Registries(
            CircuitBreakerRegistry breakers,
            BulkheadRegistry bulkheads,
            RateLimiterRegistry rateLimiters,
            InstanceFactory factory,
            boolean withActuator) {
        this.factory = factory;
        this.withActuator = withActuator;
        this.breakers = breakers;
        this.bulkheads = bulkheads;
        this.rateLimiters = rateLimiters;
        this.ownBreakers = byName(breakers.getAllCircuitBreakers(), CircuitBreaker::getName);
        this.ownBulkheads = byName(bulkheads.getAllBulkheads(), Bulkhead::getName);
        this.ownRateLimiters = byName(rateLimiters.getAllRateLimiters(), RateLimiter::getName);
    }

    /** Returns the breaker that the application configured under a guard's name. */
    public Optional<CircuitBreaker> breaker(String guard) {
        return Optional.ofNullable(ownBreakers.get(Names.uniform(guard)));
    }

    /** Returns the bulkhead that the application configured under a guard's name. */
    public Optional<Bulkhead> bulkhead(String guard) {
        return Optional.ofNullable(ownBulkheads.get(Names.uniform(guard)));
    }

    /** Returns the rate limiter that the application configured under a guard's name. */
    public Optional<RateLimiter> rateLimiter(String guard) {
        return Optional.ofNullable(ownRateLimiters.get(Names.uniform(guard)));
    }

    private static <T> Map<String, T> byName(Set<T> instances, Function<T, String> nameOf) {
        return instances.stream()
                .collect(Collectors.toMap(
                        nameOf.andThen(Names::uniform), instance -> instance, (first, second) -> first));
    }
}
