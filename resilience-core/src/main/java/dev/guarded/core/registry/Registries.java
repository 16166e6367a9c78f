package dev.guarded.core.registry;

import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import java.util.List;
import java.util.function.UnaryOperator;

/** Resilience4j's three registries. */
public final class Registries {

    private final InstanceRegistry<CircuitBreakerConfig, CircuitBreaker> breakers;
    private final InstanceRegistry<BulkheadConfig, Bulkhead> bulkheads;
    private final InstanceRegistry<RateLimiterConfig, RateLimiter> rateLimiters;
    private final InstanceFactory factory;

    /** Reads nothing until {@link #scan}, so that a library which is switched off works on any Resilience4j. */
    public Registries(
            CircuitBreakerRegistry breakers,
            BulkheadRegistry bulkheads,
            RateLimiterRegistry rateLimiters,
            InstanceFactory factory,
            boolean withActuator) {
        this.factory = factory;
        this.breakers = new InstanceRegistry<>(
                breakers,
                new InstanceType<>(
                        "circuit breaker",
                        "circuit-breaker",
                        () -> breakers.getAllCircuitBreakers(),
                        CircuitBreaker::getName,
                        CircuitBreaker::getCircuitBreakerConfig,
                        (name, config) -> CircuitBreaker.of(name, config, breakers.getTags()),
                        breakers::circuitBreaker,
                        withActuator ? UnaryOperator.identity() : Unbuffered::viewOf));
        this.bulkheads = new InstanceRegistry<>(
                bulkheads,
                new InstanceType<>(
                        "bulkhead",
                        "bulkhead",
                        () -> bulkheads.getAllBulkheads(),
                        Bulkhead::getName,
                        Bulkhead::getBulkheadConfig,
                        (name, config) -> Bulkhead.of(name, config, bulkheads.getTags()),
                        bulkheads::bulkhead,
                        UnaryOperator.identity()));
        this.rateLimiters = new InstanceRegistry<>(
                rateLimiters,
                new InstanceType<>(
                        "rate limiter",
                        "rate-limit",
                        () -> rateLimiters.getAllRateLimiters(),
                        RateLimiter::getName,
                        RateLimiter::getRateLimiterConfig,
                        (name, config) -> factory.rateLimiter(name, config, rateLimiters.getTags()),
                        rateLimiters::rateLimiter,
                        UnaryOperator.identity()));
    }

    /** Returns registries that the application does not see. */
    public static Registries detached(InstanceFactory factory) {
        return new Registries(
                CircuitBreakerRegistry.ofDefaults(),
                BulkheadRegistry.ofDefaults(),
                RateLimiterRegistry.ofDefaults(),
                factory,
                true);
    }

    /** Reads which instances the application has configured. Returns whether guards must take theirs anew. */
    public boolean scan() {
        List<Boolean> replaced = List.of(breakers.scan(), bulkheads.scan(), rateLimiters.scan());
        return replaced.contains(true);
    }

    public InstanceRegistry<CircuitBreakerConfig, CircuitBreaker> breakers() {
        return breakers;
    }

    public InstanceRegistry<BulkheadConfig, Bulkhead> bulkheads() {
        return bulkheads;
    }

    public InstanceRegistry<RateLimiterConfig, RateLimiter> rateLimiters() {
        return rateLimiters;
    }

    public InstanceFactory factory() {
        return factory;
    }

    public void admit(String guard) {
        breakers.admit(guard);
        bulkheads.admit(guard);
        rateLimiters.admit(guard);
    }

    /** Returns whether a guard has any instance that the application configured. */
    public boolean adopts(String guard) {
        return breakers.configured(guard).isPresent()
                || bulkheads.configured(guard).isPresent()
                || rateLimiters.configured(guard).isPresent();
    }
}
