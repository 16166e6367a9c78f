package dev.guarded.core.breaker;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.core.EventProcessor;
import io.github.resilience4j.micrometer.tagged.TaggedCircuitBreakerMetricsPublisher;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;

class QuietBreakerTest {

    private final CircuitBreaker real = CircuitBreaker.ofDefaults("test");
    private final CircuitBreaker view = QuietBreaker.viewOf(real);

    @Test
    void resilience4jsMetersReadAsTheyWouldAndNoEventIsMade() {
        assertThat(meter(view))
                .isEqualTo(meter(CircuitBreaker.ofDefaults("test")))
                .anyMatch(meter -> meter.contains("0.007"));
        assertThat(((EventProcessor<?>) real.getEventPublisher()).hasConsumers())
                .isFalse();
    }

    @Test
    void theApplicationsOwnConsumersGetEveryEvent() {
        List<Object> events = new ArrayList<>();
        view.getEventPublisher().onSuccess(events::add).onStateTransition(events::add);

        QuietBreaker.behind(view).onSuccess(1);
        view.transitionToOpenState();

        assertThat(events).hasSize(2);
    }

    private static List<String> meter(CircuitBreaker breaker) {
        MeterRegistry meters = new SimpleMeterRegistry();
        new TaggedCircuitBreakerMetricsPublisher(meters).publishMetrics(breaker);
        QuietBreaker.behind(breaker).onSuccess(3_000_000);
        breaker.onResult(4, TimeUnit.MILLISECONDS, "ok");
        breaker.onError(5, TimeUnit.MILLISECONDS, new IOException());
        breaker.transitionToOpenState();
        assertThat(QuietBreaker.behind(breaker).tryAcquire()).isFalse();
        assertThatThrownBy(() -> breaker.executeRunnable(() -> {})).isInstanceOf(CallNotPermittedException.class);
        return meters.getMeters().stream()
                .map(meter -> meter.getId() + " "
                        + StreamSupport.stream(meter.measure().spliterator(), false)
                                .map(Object::toString)
                                .toList())
                .sorted()
                .toList();
    }
}
