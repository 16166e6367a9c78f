package dev.guarded.benchmarks.load;

import dev.guarded.Guard;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import io.github.resilience4j.retry.Retry;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;

/** The ways to call a backend that are compared, each with its defaults unless its title says otherwise. */
enum Protection {
    NONE("No protection"),
    RETRY("Resilience4j retry"),
    RETRY_AND_BREAKER("Resilience4j retry + breaker"),
    RETRY_AND_BRIEF_BREAKER("The same, open for 10 s"),
    GUARDED("Guarded"),
    GUARDED_WITHOUT_BREAKER("Guarded, breaker off");

    final String title;

    Protection(String title) {
        this.title = title;
    }

    /** The peers do not report, so they are counted as if each failed call were captured by hand. */
    Trial run(int perSecond, Duration length, Supplier<Backend> backends) throws InterruptedException {
        Queue<Load.Sample> samples = new ConcurrentLinkedQueue<>();
        Service service =
                new Service(List.of(), "guarded.defaults.circuit-breaker.enabled=" + (this != GUARDED_WITHOUT_BREAKER));
        long requests;
        try (service;
                Backend backend = backends.get()) {
            Load.drive(perSecond, length, around(backend, service.guard()), samples::add);
            requests = backend.requests();
        }
        boolean guarded = this == GUARDED || this == GUARDED_WITHOUT_BREAKER;
        return new Trial(
                this,
                List.copyOf(samples),
                requests,
                guarded
                        ? service.reports.get()
                        : samples.stream().filter(sample -> !sample.succeeded()).count());
    }

    /** Returns Resilience4j's default breaker, but open only for as long as Guarded's default {@code open-for}. */
    static CircuitBreaker briefBreaker() {
        return CircuitBreaker.of(
                "backend",
                CircuitBreakerConfig.custom()
                        .waitDurationInOpenState(Duration.ofSeconds(10))
                        .build());
    }

    private Callable<String> around(Backend backend, Guard guard) {
        return switch (this) {
            case NONE -> backend::call;
            case RETRY -> Retry.decorateCallable(Retry.ofDefaults("backend"), backend::call);
            case RETRY_AND_BREAKER ->
                Retry.decorateCallable(
                        Retry.ofDefaults("backend"),
                        CircuitBreaker.decorateCallable(CircuitBreaker.ofDefaults("backend"), backend::call));
            case RETRY_AND_BRIEF_BREAKER ->
                Retry.decorateCallable(
                        Retry.ofDefaults("backend"), CircuitBreaker.decorateCallable(briefBreaker(), backend::call));
            case GUARDED, GUARDED_WITHOUT_BREAKER -> () -> guard.call(backend::call);
        };
    }
}
