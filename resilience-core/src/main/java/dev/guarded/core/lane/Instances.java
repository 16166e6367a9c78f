package dev.guarded.core.lane;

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
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Makes one guard's Resilience4j instances of one kind. One that the application made under its name is adopted.
 *
 * @param register has the registry make an instance, which is its only way to add a name
 * @param listed gives what stands for one of our own instances in the registry; {@code null} if the registry's will do
 */
record Instances<C, T>(
        String name,
        Registry<T, C> registry,
        @Nullable T adopted,
        Function<T, C> configOf,
        Function<C, T> create,
        Function<C, T> register,
        @Nullable UnaryOperator<T> listed) {

    static Instances<CircuitBreakerConfig, CircuitBreaker> breakers(String name, Registries registries) {
        CircuitBreakerRegistry registry = registries.breakers;
        return new Instances<>(
                name,
                registry,
                registries.breaker(name).or(() -> registry.find(name)).orElse(null),
                CircuitBreaker::getCircuitBreakerConfig,
                config -> CircuitBreaker.of(name, config, registry.getTags()),
                config -> registry.circuitBreaker(name, config),
                registries.withActuator ? null : Unbuffered::viewOf);
    }

    static Instances<BulkheadConfig, Bulkhead> bulkheads(String name, Registries registries) {
        BulkheadRegistry registry = registries.bulkheads;
        return new Instances<>(
                name,
                registry,
                registries.bulkhead(name).or(() -> registry.find(name)).orElse(null),
                Bulkhead::getBulkheadConfig,
                config -> Bulkhead.of(name, config, registry.getTags()),
                config -> registry.bulkhead(name, config),
                null);
    }

    static Instances<RateLimiterConfig, RateLimiter> rateLimiters(String name, Registries registries) {
        RateLimiterRegistry registry = registries.rateLimiters;
        return new Instances<>(
                name,
                registry,
                registries.rateLimiter(name).or(() -> registry.find(name)).orElse(null),
                RateLimiter::getRateLimiterConfig,
                config -> registries.factory.rateLimiter(name, config, registry.getTags()),
                config -> registry.rateLimiter(name, config),
                UnaryOperator.identity());
    }

    /** Returns the instance for a configuration, or for none. A key's instance stays out of the registry. */
    @Nullable
    T get(@Nullable C wanted, boolean keyed) {
        if (adopted != null) {
            return keyed ? create.apply(configOf.apply(adopted)) : adopted;
        }
        if (keyed) {
            return wanted == null ? null : create.apply(wanted);
        }
        if (wanted == null) {
            registry.remove(name);
            return null;
        }
        if (registry.find(name).isEmpty()) {
            T registered = register.apply(wanted);
            if (listed == null) {
                return registered;
            }
        }
        T own = create.apply(wanted);
        registry.replace(name, listed == null ? own : listed.apply(own));
        return own;
    }
}
