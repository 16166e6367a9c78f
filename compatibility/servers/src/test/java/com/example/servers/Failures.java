package com.example.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.guarded.Category;
import dev.guarded.Guard;
import dev.guarded.Guards;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.UUID;
import org.junit.jupiter.api.DynamicTest;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** Runs failing work once in an application's guard, and reads its category from the meters. */
public final class Failures implements AutoCloseable {

    private final MeterRegistry meters = new SimpleMeterRegistry();
    private final ConfigurableApplicationContext context;

    public Failures(Class<?> application, String... properties) {
        context = new SpringApplicationBuilder(application)
                .properties("guarded.defaults.retry.max-attempts=1", "logging.level.dev.guarded.reports=off")
                .properties(properties)
                .initializers(starting -> starting.getBeanFactory().registerSingleton("meters", meters))
                .run();
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    public DynamicTest row(String name, Category expected, Guard.Task<?> work) {
        return DynamicTest.dynamicTest(name, () -> expect(name, expected, work));
    }

    public void expect(String name, Category expected, Guard.Task<?> work) {
        String guard = "guard-" + UUID.randomUUID();
        Throwable failure = catchThrowable(() -> bean(Guards.class).get(guard).run(work));

        assertThat(failure).as(name).isNotNull();
        String actual = meters.get("guarded.calls").tag("guard", guard).timers().stream()
                .filter(timer -> timer.count() > 0)
                .map(timer -> timer.getId().getTag("category"))
                .findFirst()
                .orElseThrow();
        if (!expected.name().equalsIgnoreCase(actual)) {
            throw new AssertionError(name + " is " + actual + ", not " + expected, failure);
        }
    }

    @Override
    public void close() {
        context.close();
    }
}
