package dev.guarded.benchmarks.load;

import com.netflix.concurrency.limits.Limit;
import com.netflix.concurrency.limits.Limiter;
import com.netflix.concurrency.limits.limit.Gradient2Limit;
import com.netflix.concurrency.limits.limit.VegasLimit;
import com.netflix.concurrency.limits.limiter.SimpleLimiter;
import dev.guarded.Guard;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import java.net.http.HttpTimeoutException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;

/** The ways to meet an overload that are compared. */
enum Defence {
    ADAPTIVE("Guarded, `bulkhead.adaptive`"),
    GRADIENT2("Netflix Gradient2"),
    VEGAS("Netflix Vegas"),
    DEFAULTS("Guarded's defaults"),
    BREAKER("Resilience4j breaker, open for 10 s");

    /** The others refuse nothing while requests succeed. */
    static final List<Defence> LIMITERS = List.of(ADAPTIVE, GRADIENT2, VEGAS);

    /** The property that a service needs for these defences. */
    static final String SETTING = "guarded.guards.adaptive.bulkhead.adaptive=true";

    final String title;

    Defence(String title) {
        this.title = title;
    }

    boolean hasBreaker() {
        return this != GRADIENT2 && this != VEGAS;
    }

    Callable<String> around(Callable<String> request, Service service) {
        return switch (this) {
            case ADAPTIVE -> guarded(service.guard("adaptive"), request);
            case GRADIENT2 -> limited(Gradient2Limit.newDefault(), request);
            case VEGAS -> limited(VegasLimit.newDefault(), request);
            case DEFAULTS -> guarded(service.guard(), request);
            case BREAKER -> CircuitBreaker.decorateCallable(Protection.briefBreaker(), request);
        };
    }

    private static Callable<String> guarded(Guard guard, Callable<String> request) {
        return () -> guard.call(request::call);
    }

    private static Callable<String> limited(Limit limit, Callable<String> request) {
        Limiter<String> limiter = SimpleLimiter.newBuilder().limit(limit).build();
        return () -> {
            Limiter.Listener place = limiter.acquire("backend").orElseThrow(RejectedExecutionException::new);
            try {
                String answer = request.call();
                place.onSuccess();
                return answer;
            } catch (HttpTimeoutException late) {
                place.onDropped();
                throw late;
            } catch (Exception failed) {
                place.onIgnore();
                throw failed;
            }
        };
    }
}
