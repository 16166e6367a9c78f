package dev.guarded.autoconfigure.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.guarded.ErrorReport;
import dev.guarded.GuardState;
import dev.guarded.Guarded;
import dev.guarded.Outcome;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.core.engine.GuardRegistry;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.partition.Partition;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.springboot3.bulkhead.autoconfigure.BulkheadAutoConfiguration;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Real threads and timers, so that timeouts, completions and cancellations really race. */
class StressTest {

    private static final int THREADS = 12;
    private static final int CALLS_EACH = 700;
    private static final int PERMITS = 6;

    @RegisterExtension
    final Rig rig = new Rig().onRealTime().alongside(BulkheadAutoConfiguration.class);

    @Test
    void everyCallEndsOnceAndEveryPermitComesBack() throws Exception {
        rig.with(
                ".timeout=2ms",
                ".deadline=20ms",
                ".retry.initial-delay=1ms",
                ".bulkhead.max-concurrent=" + PERMITS,
                ".bulkhead.max-wait=2ms",
                ".rate-limit.limit=40",
                ".rate-limit.period=5ms",
                ".rate-limit.max-wait=2ms",
                ".circuit-breaker.open-for=2ms",
                ".circuit-breaker.failure-rate=60",
                ".circuit-breaker.window=10",
                "guarded.reporting.queue-size=100000");
        Racer racer = rig.start(Racer.class).bean(Racer.class);
        ExecutorService callers = Executors.newFixedThreadPool(THREADS);

        for (Future<?> caller : IntStream.range(0, THREADS)
                .mapToObj(seed -> callers.submit(() -> makeCalls(racer, new Random(seed))))
                .toList()) {
            caller.get();
        }
        callers.shutdown();

        Bulkhead bulkhead = rig.bean(BulkheadRegistry.class).bulkhead("race");
        Partition partition =
                rig.bean(GuardRegistry.class).runtime("race").partitions().main();
        await().untilAsserted(() -> {
            assertThat(List.copyOf(rig.ended)).hasSize(THREADS * CALLS_EACH);
            assertThat(bulkhead.getMetrics().getAvailableConcurrentCalls()).isEqualTo(PERMITS);
            assertThat(partition.limits().inUse())
                    .as("permits or abandoned work")
                    .isFalse();
        });
        Map<Outcome, Long> outcomes =
                rig.ended.stream().collect(Collectors.groupingBy(GuardEvent.CallEnded::outcome, Collectors.counting()));
        assertThat(outcomes).containsKeys(Outcome.SUCCESS, Outcome.FALLBACK, Outcome.FAILED, Outcome.CANCELLED);
        assertThat(rig.reports().stream().mapToLong(ErrorReport::occurrences).sum())
                .as("a call that is cancelled during its fallback is reported too")
                .isBetween(
                        outcomes.get(Outcome.FALLBACK),
                        outcomes.get(Outcome.FALLBACK) + outcomes.get(Outcome.CANCELLED));
        await().pollInterval(Duration.ofMillis(5))
                .until(() ->
                        racer.blocking(0, 0).equals("ok") && rig.guard("race").state() == GuardState.CLOSED);
    }

    private static void makeCalls(Racer racer, Random random) {
        for (int i = 0; i < CALLS_EACH; i++) {
            int fate = random.nextInt(10);
            int micros = random.nextInt(3000);
            boolean cancel = random.nextInt(5) == 0;
            int style = random.nextInt(4);
            if (style == 0) {
                if (cancel) {
                    Thread.currentThread().interrupt();
                }
                catchThrowable(() -> racer.blocking(fate, micros));
                Thread.interrupted();
                continue;
            }
            CompletableFuture<?> result = style == 1
                    ? racer.future(fate, micros)
                    : style == 2
                            ? racer.mono(fate, micros).toFuture()
                            : racer.flux(fate, micros).collectList().toFuture();
            if (cancel) {
                LockSupport.parkNanos(random.nextInt(3_000_000));
                result.cancel(true);
            }
            catchThrowable(result::join);
        }
    }

    @Guarded(value = "race", fallback = "recover")
    static class Racer {

        public String blocking(int fate, int micros) {
            LockSupport.parkNanos(micros * 1000L);
            return answer(fate);
        }

        public CompletableFuture<String> future(int fate, int micros) {
            return CompletableFuture.supplyAsync(
                    () -> answer(fate),
                    CompletableFuture.delayedExecutor(micros, TimeUnit.MICROSECONDS, Runnable::run));
        }

        public Mono<String> mono(int fate, int micros) {
            return Mono.delay(Duration.ofNanos(micros * 1000L)).map(tick -> answer(fate));
        }

        public Flux<String> flux(int fate, int micros) {
            return Flux.just("first").filter(first -> micros % 2 == 0).concatWith(mono(fate, micros));
        }

        private String recover() {
            return "fallback";
        }

        private static String answer(int fate) {
            return switch (fate) {
                case 7, 8 -> throw Backend.status(503);
                case 9 -> throw new AssertionError("fatal");
                default -> "ok";
            };
        }
    }
}
