package dev.guarded.autoconfigure;

import java.util.Map;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;

/** Resilience4j's breaker endpoint can open and close breakers, and guards live there, so it defaults to read-only. */
final class ReadOnlyBreakerEndpoint implements BeanFactoryPostProcessor {

    private static final String ENDPOINT = "management.endpoint.circuitbreakers.";

    private final ConfigurableEnvironment environment;

    ReadOnlyBreakerEndpoint(ConfigurableEnvironment environment) {
        this.environment = environment;
    }

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        boolean decided =
                environment.containsProperty(ENDPOINT + "access") || environment.containsProperty(ENDPOINT + "enabled");
        boolean closed = "none".equalsIgnoreCase(environment.getProperty("management.endpoints.access.default"))
                || "false".equalsIgnoreCase(environment.getProperty("management.endpoints.enabled-by-default"));
        if (!decided && !closed) {
            environment
                    .getPropertySources()
                    .addLast(new MapPropertySource("guardedDefaults", Map.of(ENDPOINT + "access", "read-only")));
        }
    }
}
