package dev.guarded.autoconfigure.scenario;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.guarded.CallRejectedException;
import dev.guarded.CallTimeoutException;
import dev.guarded.Category;
import dev.guarded.ErrorReport;
import dev.guarded.GuardState;
import dev.guarded.Guarded;
import dev.guarded.Outcome;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.EveryStyle;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.autoconfigure.fixture.Style;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.limit.AbandonedWorkLimit;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadRegistry;
import io.github.resilience4j.springboot3.bulkhead.autoconfigure.BulkheadAutoConfiguration;
import java.net.ConnectException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.SmartLifecycle;
import org.springframework.scheduling.annotation.Async;
import org.springframework.scheduling.annotation.EnableAsync;
import org.springframework.scheduling.concurrent.ExecutorConfigurationSupport;

/** Calls that are ended from outside, and work that never ends. */
class EndingsTest {

    @RegisterExtension
    final Rig rig = new Rig();

    private final Backend backend = rig.backend;

    @EveryStyle
    void closingTheContextEndsABackoffWithTheLastFailure(Style style) {
        backend.answers(503);
        rig.with(
                        ".retry.max-attempts=6",
                        ".retry.initial-delay=1s",
                        ".retry.jitter=none",
                        "guarded.reporting.shutdown-timeout=0s")
                .start(Client.Plain.class);
        CompletableFuture<String> call = rig.begin(style);

        rig.context.close();

        assertThat(rig.finish(call)).isSameAs(backend.lastError());
        assertThat(rig.time.elapsed()).isZero();
        assertThat(backend.count()).isEqualTo(1);
    }

    @Test
    void retriesGoOnDuringGracefulShutdownAndInCallsThatBeginAfterIt() {
        backend.answers(503, "drained", 503, "deregistered");
        List<Object> results = new ArrayList<>();
        rig.context.registerBean(Draining.class, () -> new Draining(() -> results.add(rig.call(Style.FUTURE))));
        Client client = rig.with("guarded.reporting.shutdown-timeout=0s")
                .start(Client.Plain.class)
                .bean(Client.class);

        rig.context.close();
        rig.time.advance(ofMillis(1));
        results.add(rig.finish(client.future("a")));

        assertThat(results).containsExactly("drained", "deregistered");
    }

    @EveryStyle
    void callersWhoCancelDuringTheBackoffDoNotHideAnOutage(Style style) {
        backend.answers((Supplier<Object>) ConnectException::new);
        rig.start(Client.Plain.class);

        for (int call = 0; call < 10; call++) {
            rig.begin(style).cancel(true);
            rig.time.settle();
        }

        assertThat(rig.guard("backend").state()).isEqualTo(GuardState.OPEN);
        assertThat(rig.reports())
                .extracting(ErrorReport::category, ErrorReport::outcome)
                .containsOnly(tuple(Category.NETWORK, Outcome.CANCELLED));
        assertThat(rig.reports().stream().mapToLong(ErrorReport::occurrences).sum())
                .isEqualTo(10);
    }

    @Test
    void cancellingTheFutureOfAnAsyncMethodStopsItsRetries() throws Exception {
        backend.answers(503);
        rig.context.registerBean("taskExecutor", Executor.class, () -> rig.time::execute);
        CompletableFuture<String> call =
                rig.start(Background.class).bean(Background.class).fetch();
        rig.time.settle();

        call.cancel(true);
        rig.time.advance(ofSeconds(60));

        assertThat(backend.count()).isEqualTo(1);
        assertThat(rig.ended).extracting(GuardEvent.CallEnded::outcome).containsExactly(Outcome.CANCELLED);
    }

    @ParameterizedTest
    @CsvSource({"STAGE, false", "STAGE, true", "BLOCKING, false", "BLOCKING, true"})
    void aGuardRecoversFromWorkThatNeverEndsByItselfOrByAReset(Style style, boolean reset) {
        backend.answers(Backend.STUCK);
        rig.with(".timeout=1ms", ".retry.max-attempts=1", ".circuit-breaker.enabled=false")
                .start(Client.Plain.class);
        IntStream.range(0, AbandonedWorkLimit.MAX_ABANDONED).forEach(call -> rig.call(style));
        backend.answers("ok");
        assertThat(rig.call(style)).isInstanceOf(CallRejectedException.class);

        if (reset) {
            rig.guard("backend").reset();
        } else {
            rig.time.advance(ofSeconds(10));
        }

        assertThat(List.of(rig.call(style), rig.call(style))).containsOnly("ok");
    }

    @Test
    void aStageThatNeverCompletesGivesUpItsPlaceInTheBulkheadOnce() {
        backend.answers(Backend.STUCK, "ok");
        rig.alongside(BulkheadAutoConfiguration.class)
                .with(".timeout=1s", ".bulkhead.max-concurrent=1")
                .start(Client.Plain.class)
                .call(Style.STAGE);
        rig.time.advance(ofSeconds(10));

        assertThat(rig.call(Style.STAGE)).isEqualTo("ok");
        backend.releaseAll();
        assertThat(rig.bean(BulkheadRegistry.class)
                        .bulkhead("backend")
                        .getMetrics()
                        .getAvailableConcurrentCalls())
                .isEqualTo(1);
    }

    @EveryStyle
    void aPermitThatResilience4jsAnnotationFreesReachesTheWaitingCall(Style style) {
        Bulkhead adopted = rig.alongside(BulkheadAutoConfiguration.class)
                .with(
                        "resilience4j.bulkhead.instances.backend.max-concurrent-calls=1",
                        "resilience4j.bulkhead.instances.backend.max-wait-duration=5s")
                .start(Client.Plain.class)
                .bean(BulkheadRegistry.class)
                .bulkhead("backend");
        adopted.acquirePermission();
        CompletableFuture<String> waiting = rig.begin(style);
        rig.time.advance(ofSeconds(1));

        adopted.onComplete();

        assertThat(rig.finish(waiting)).isEqualTo("ok");
        assertThat(rig.time.elapsed()).isLessThan(ofMillis(1010));
    }

    @Test
    void workThatComputesPastItsLimitHoldsUpNoOtherGuard() {
        rig.onRealTime()
                .with("guarded.guards.busy.timeout=20ms", "guarded.guards.healthy.timeout=5s", ".retry.max-attempts=1")
                .start();
        AtomicBoolean over = new AtomicBoolean();
        try {
            for (int core = 0; core < Runtime.getRuntime().availableProcessors(); core++) {
                assertThat(rig.guard("busy")
                                .call(
                                        () -> {
                                            while (!over.get()) {
                                                Thread.onSpinWait();
                                            }
                                            return "done";
                                        },
                                        failure -> "timed out"))
                        .isEqualTo("timed out");
            }

            assertThat(rig.guard("healthy").call(() -> "ok")).isEqualTo("ok");
            assertThat(rig.guard("busy").callAsync(CompletableFuture<String>::new))
                    .failsWithin(ofSeconds(5))
                    .withThrowableThat()
                    .withCauseInstanceOf(CallTimeoutException.class);
        } finally {
            over.set(true);
        }
    }

    @EnableAsync
    static class Background {

        @Autowired
        private Backend backend;

        @Async
        @Guarded("backend")
        CompletableFuture<String> fetch() throws Exception {
            return CompletableFuture.completedFuture(backend.get());
        }
    }

    /** It stops in the phase in which Spring's executors finish their tasks. */
    record Draining(Runnable lastTask) implements SmartLifecycle {

        @Override
        public void start() {}

        @Override
        public void stop() {
            lastTask.run();
        }

        @Override
        public boolean isRunning() {
            return true;
        }

        @Override
        public int getPhase() {
            return ExecutorConfigurationSupport.DEFAULT_PHASE;
        }
    }
}
