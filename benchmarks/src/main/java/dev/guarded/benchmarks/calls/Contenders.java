package dev.guarded.benchmarks.calls;

import dev.failsafe.Failsafe;
import dev.failsafe.FailsafeExecutor;
import dev.failsafe.RetryPolicy;
import dev.guarded.Guarded;
import io.github.resilience4j.circuitbreaker.annotation.CircuitBreaker;
import io.github.resilience4j.retry.annotation.Retry;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.springframework.aop.Advisor;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.support.NameMatchMethodPointcutAdvisor;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.retry.annotation.EnableRetry;
import org.springframework.retry.annotation.Retryable;
import reactor.core.publisher.Mono;

/** The same trivial work behind each library. Each has retry, breaker and fallback, except Spring Retry. */
@EnableRetry
@EnableAutoConfiguration
@Import({
    Contenders.ByGuarded.class,
    Contenders.ByResilience4j.class,
    Contenders.BySpringRetry.class,
    Contenders.Intercepted.class
})
class Contenders {

    static final String GOOD = "good";
    static final String FALLBACK = "fallback";

    @Bean
    Advisor bare() {
        return advisorOn("bare", MethodInvocation::proceed);
    }

    @Bean
    Advisor failsafe() {
        FailsafeExecutor<Object> policies = Failsafe.with(List.of(
                dev.failsafe.Fallback.<Object>of(FALLBACK),
                dev.failsafe.CircuitBreaker.builder()
                        .withFailureThreshold(25, 50)
                        .build(),
                RetryPolicy.ofDefaults()));
        return advisorOn(
                "failsafe",
                call -> policies.get(
                        () -> ((ProxyMethodInvocation) call).invocableClone().proceed()));
    }

    private static Advisor advisorOn(String method, MethodInterceptor interceptor) {
        NameMatchMethodPointcutAdvisor advisor = new NameMatchMethodPointcutAdvisor(interceptor);
        advisor.setMappedName(method);
        advisor.setClassFilter(Intercepted.class::equals);
        return advisor;
    }

    static class Intercepted {

        public String bare(String value) {
            return value;
        }

        public String failsafe(String value) {
            return value;
        }
    }

    static class BySpringRetry {

        @Retryable
        public String healthy(String value) {
            return value;
        }
    }

    static class ByGuarded {

        @Guarded(fallback = "recover")
        public String healthy(String value) {
            return value;
        }

        @Guarded(value = "guarded-open", fallback = "recover")
        public String open(String value) {
            throw new RuntimeException(value);
        }

        @Guarded(value = "timed", fallback = "recover")
        public String timed(String value) {
            return value;
        }

        @Guarded(fallback = "recover")
        public CompletableFuture<String> future(String value) {
            return CompletableFuture.completedFuture(value);
        }

        @Guarded(fallback = "recover")
        public Mono<String> mono(String value) {
            return Mono.just(value);
        }

        String recover(String value, Exception error) {
            return FALLBACK;
        }
    }

    static class ByResilience4j {

        @Retry(name = "peer", fallbackMethod = "recover")
        @CircuitBreaker(name = "peer")
        public String healthy(String value) {
            return value;
        }

        @Retry(name = "peer-open", fallbackMethod = "recover")
        @CircuitBreaker(name = "peer-open")
        public String open(String value) {
            throw new RuntimeException(value);
        }

        @Retry(name = "peer", fallbackMethod = "recoverFuture")
        @CircuitBreaker(name = "peer")
        public CompletableFuture<String> future(String value) {
            return CompletableFuture.completedFuture(value);
        }

        @Retry(name = "peer", fallbackMethod = "recoverMono")
        @CircuitBreaker(name = "peer")
        public Mono<String> mono(String value) {
            return Mono.just(value);
        }

        String recover(String value, Exception error) {
            return FALLBACK;
        }

        CompletableFuture<String> recoverFuture(String value, Exception error) {
            return CompletableFuture.completedFuture(FALLBACK);
        }

        Mono<String> recoverMono(String value, Exception error) {
            return Mono.just(FALLBACK);
        }
    }
}
