package dev.guarded.autoconfigure.config;

import static java.util.Objects.requireNonNull;

import dev.guarded.autoconfigure.mistake.Mistake;
import dev.guarded.core.lane.Registries;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import java.util.ArrayList;
import java.util.List;

/** Checks a guard against the Resilience4j instances that the application configured under the same name. */
final class Adoption {

    private static final int FIRST_GUARD_LAYER = 2;

    private Adoption() {}

    static List<Mistake> conflicts(String guard, Layers layers, Registries registries) {
        List<Mistake> found = new ArrayList<>();
        registries.breaker(guard).ifPresent(breaker -> {
            String instance = "resilience4j.circuitbreaker.instances." + breaker.getName();
            configuredTwice(layers, "circuit-breaker.", instance, found);
            if (judgesExceptions(breaker.getCircuitBreakerConfig())) {
                found.add(new Mistake(
                        instance,
                        "Guard '" + guard
                                + "' adopts this breaker, but it has exception lists or predicates, and the guard's classification decides what counts.",
                        "Move them to guarded.guards." + guard + ".errors.*, or give one of the two another name."));
            }
        });
        registries
                .bulkhead(guard)
                .ifPresent(bulkhead -> configuredTwice(
                        layers, "bulkhead.", "resilience4j.bulkhead.instances." + bulkhead.getName(), found));
        registries
                .rateLimiter(guard)
                .ifPresent(limiter -> configuredTwice(
                        layers, "rate-limit.", "resilience4j.ratelimiter.instances." + limiter.getName(), found));
        return found;
    }

    private static void configuredTwice(Layers layers, String block, String instance, List<Mistake> found) {
        GuardKeys.ALL.all().stream()
                .filter(setting -> setting.key().startsWith(block) && layers.rankOf(setting) >= FIRST_GUARD_LAYER)
                .map(setting -> requireNonNull(layers.valueOf(setting)))
                .findFirst()
                .ifPresent(value -> found.add(new Mistake(
                        value.subject(),
                        "This is also configured under " + instance + ", which the guard would adopt.",
                        "Configure it in one of the two places.")));
    }

    /** The lists are private, but a configuration without any keeps the default predicates. */
    private static boolean judgesExceptions(CircuitBreakerConfig config) {
        CircuitBreakerConfig plain = CircuitBreakerConfig.ofDefaults();
        return !config.getRecordExceptionPredicate().equals(plain.getRecordExceptionPredicate())
                || !config.getIgnoreExceptionPredicate().equals(plain.getIgnoreExceptionPredicate());
    }
}
