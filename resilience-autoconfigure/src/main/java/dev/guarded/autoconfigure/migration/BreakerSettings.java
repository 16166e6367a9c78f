package dev.guarded.autoconfigure.migration;

import dev.guarded.autoconfigure.migration.ModuleSettings.Source;
import dev.guarded.autoconfigure.migration.RegistryLookup.Found;
import dev.guarded.core.breaker.ExceptionLists;
import dev.guarded.core.registry.Registries;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig.SlidingWindowType;
import io.github.resilience4j.common.circuitbreaker.configuration.CommonCircuitBreakerConfigurationProperties;
import io.github.resilience4j.common.circuitbreaker.configuration.CommonCircuitBreakerConfigurationProperties.InstanceProperties;
import java.time.Duration;
import java.util.Map;
import org.springframework.context.ApplicationContext;
import org.springframework.util.ClassUtils;

/** Reads the settings of Resilience4j's circuit breakers. */
final class BreakerSettings {

    private static final String PROPERTIES =
            "io.github.resilience4j.common.circuitbreaker.configuration.CommonCircuitBreakerConfigurationProperties";

    private BreakerSettings() {}

    static RegistryLookup<CircuitBreakerConfig> in(Registries registries, ApplicationContext context) {
        return new RegistryLookup<>(
                "circuitbreaker",
                guard -> registries
                        .breakers()
                        .adoptedBy(guard)
                        .map(breaker -> new Found<>(
                                Source.ADOPTED_INSTANCE, breaker.getName(), breaker.getCircuitBreakerConfig())),
                registries.breakers()::sharedConfig,
                CircuitBreakerConfig.ofDefaults(),
                (found, part) -> {
                    describe(found.config(), part);
                    if (!part.adopted()
                            && ExceptionLists.areIn(found.config())
                            && ClassUtils.isPresent(PROPERTIES, context.getClassLoader())) {
                        addIgnored(found, part, context);
                    }
                });
    }

    private static void describe(CircuitBreakerConfig config, ModuleSettings part) {
        boolean timed = config.getSlidingWindowType() == SlidingWindowType.TIME_BASED;
        int size = config.getSlidingWindowSize();
        Object window = timed ? Duration.ofSeconds(size) : size;
        int minimum = timed ? config.getMinimumNumberOfCalls() : Math.min(size, config.getMinimumNumberOfCalls());
        Duration open =
                Duration.ofMillis(config.getWaitIntervalFunctionInOpenState().apply(1));
        Duration slow = config.getSlowCallDurationThreshold();
        part.value("failure-rate-threshold", config.getFailureRateThreshold())
                .value("sliding-window-size", window)
                .value("minimum-number-of-calls", minimum)
                .value("wait-duration-in-open-state", open)
                .value(
                        "permitted-number-of-calls-in-half-open-state",
                        config.getPermittedNumberOfCallsInHalfOpenState())
                .mapsTo("circuit-breaker.failure-rate", ModuleSettings.text(config.getFailureRateThreshold()) + "%")
                .mapsTo(Map.of(
                        timed ? "circuit-breaker.window-time" : "circuit-breaker.window",
                        window,
                        "circuit-breaker.minimum-calls",
                        minimum))
                .mapsTo("circuit-breaker.open-for", open)
                .mapsTo("circuit-breaker.probes", config.getPermittedNumberOfCallsInHalfOpenState());
        if (!slow.equals(CircuitBreakerConfig.ofDefaults().getSlowCallDurationThreshold())) {
            part.value("slow-call-duration-threshold", slow).mapsTo("circuit-breaker.slow-call", slow);
        }
        if (part.adopted()) {
            part.note("The guard counts a call once, however many attempts it makes.");
        } else if (config.getWaitIntervalFunctionInOpenState().apply(2) != open.toMillis()) {
            part.note("Its time in the open state varied. A guard's is fixed.");
        }
        if (ExceptionLists.areIn(config)) {
            part.note(
                    part.adopted()
                            ? "Its exception lists decide what counts."
                            : "Its exception lists decided what counted. Now the category does.");
        }
    }

    private static void addIgnored(Found<?> found, ModuleSettings part, ApplicationContext context) {
        context.getBeanProvider(CommonCircuitBreakerConfigurationProperties.class)
                .ifUnique(bound -> part.lists(
                        "errors.business",
                        InheritedProperties.of(
                                        found,
                                        bound.getInstances(),
                                        bound.getConfigs(),
                                        InstanceProperties::getBaseConfig)
                                .classes(InstanceProperties::getIgnoreExceptions)));
    }
}
