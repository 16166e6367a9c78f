package dev.guarded.core.lane;

import dev.guarded.core.time.TimeSource;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import io.github.resilience4j.core.Registry;
import io.github.resilience4j.ratelimiter.RateLimiter;
import io.github.resilience4j.ratelimiter.RateLimiterConfig;
import io.github.resilience4j.ratelimiter.RateLimiterRegistry;
import io.github.resilience4j.ratelimiter.internal.AtomicRateLimiter;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes one guard's Resilience4j instances of one kind. One that the application made under its name is adopted. */
final class Instances<C, T> {

    private final String name;
    private final Registry<T, C> registry;
    private final @Nullable T adopted;
    private final Function<T, C> configOf;
    private final Function<C, T> create;
    private final Function<C, T> register;

    private Instances(
            String name,
            Registry<T, C> registry,
            @Nullable T adopted,
            Function<T, C> configOf,
            Function<C, T> create,
            Function<C, T> register) {
        this.name = name;
        this.registry = registry;
        this.adopted = adopted;
        this.configOf = configOf;
        this.create = create;
        this.register = register;
    }

    static Instances<CircuitBreakerConfig, CircuitBreaker> breakers(String name, Registries registries) {
        CircuitBreakerRegistry registry = registries.breakers;
        return new Instances<>(
                name,
                registry,
                registries.breaker(name).or(() -> registry.find(name)).orElse(null),
                CircuitBreaker::getCircuitBreakerConfig,
                config -> CircuitBreaker.of(name, config, registry.getTags()),
                config -> registry.circuitBreaker(name, config));
    }

    static Instances<BulkheadConfig, Bulkhead> bulkheads(String name, Registries registries) {
        BulkheadRegistry registry = registries.bulkheads;
        return new Instances<>(
                name,
                registry,
                registries.bulkhead(name).or(() -> registry.find(name)).orElse(null),
                Bulkhead::getBulkheadConfig,
                config -> Bulkhead.of(name, config, registry.getTags()),
                config -> registry.bulkhead(name, config));
    }

    static Instances<RateLimiterConfig, RateLimiter> rateLimiters(String name, Registries registries, TimeSource time) {
        RateLimiterRegistry registry = registries.rateLimiters;
        Function<RateLimiterConfig, RateLimiter> create =
                config -> new AtomicRateLimiter(name, config, registry.getTags(), time::nanoTime);
        // The registry makes its own limiters on the system clock, so ours takes that one's place.
        Function<RateLimiterConfig, RateLimiter> register = config -> {
            RateLimiter limiter = create.apply(config);
            registry.rateLimiter(name, config);
            registry.replace(name, limiter);
            return limiter;
        };
        return new Instances<>(
                name,
                registry,
                registries.rateLimiter(name).or(() -> registry.find(name)).orElse(null),
                RateLimiter::getRateLimiterConfig,
                create,
                register);
    }

    /** Returns the instance for a configuration, or for none. A key's instance stays out of the registry. */
    @Nullable
    T get(@Nullable C wanted, boolean keyed) {
        if (adopted != null) {
            return keyed ? create.apply(configOf.apply(adopted)) : adopted;
        }
        if (wanted == null) {
            if (!keyed) {
                registry.remove(name);
            }
            return null;
        }
        if (keyed) {
            return create.apply(wanted);
        }
        if (registry.find(name).isEmpty()) {
            return register.apply(wanted);
        }
        T replacement = create.apply(wanted);
        registry.replace(name, replacement);
        return replacement;
    }
}
