package dev.guarded.autoconfigure.scenario;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import dev.guarded.Category;
import dev.guarded.ErrorReport;
import dev.guarded.Failure;
import dev.guarded.Guarded;
import dev.guarded.Guards;
import dev.guarded.Outcome;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.EveryReturnType;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.autoconfigure.fixture.Style;
import dev.guarded.core.fixture.VirtualTime;
import dev.guarded.core.time.TimeSource;
import java.net.SocketTimeoutException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.http.ResponseEntity;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

class NestingTest {

    @RegisterExtension
    final Rig rig = new Rig();

    private final Backend backend = rig.backend;

    @EveryReturnType
    void threeGuardsOverADeadBackendMakeThreeRequestsAndOneReport(Style style) {
        backend.answers(503);

        assertThat(call(style)).isEqualTo("fallback");
        assertThat(backend.count()).isEqualTo(3);
        assertThat(rig.reports())
                .extracting(
                        ErrorReport::guard,
                        ErrorReport::path,
                        ErrorReport::attempts,
                        ErrorReport::outcome,
                        ErrorReport::id)
                .containsExactly(tuple(
                        "backend",
                        List.of("outer", "middle", "backend"),
                        3,
                        Outcome.FALLBACK,
                        backend.failures.get(0).errorId()));
    }

    @EveryReturnType
    void nestingIsSeenOnAGuardsWorker(Style style) {
        backend.answers(503);
        rig.with(".timeout=1m");

        assertThat(call(style)).isEqualTo("fallback");
        assertThat(backend.count()).isEqualTo(3);
        assertThat(rig.reports()).hasSize(1);
    }

    @EveryReturnType
    void anOuterGuardRetriesWhatAnInnerOneIsSetNotToAndNothingIsReportedIfThatHelps(Style style) {
        backend.answers(503, 503, "ok");
        rig.with("guarded.guards.backend.retry.max-attempts=1");

        assertThat(call(style)).isEqualTo("ok");
        assertThat(rig.reports()).isEmpty();
    }

    @EveryReturnType
    void anOuterGuardDoesNotRepeatAnInnerCallThatMayHaveTakenEffect(Style style) {
        backend.answers(new SocketTimeoutException());
        rig.with("guarded.guards.backend.retry.idempotent=false");

        call(style);

        assertThat(backend.count()).isEqualTo(1);
    }

    @EveryReturnType
    void anOuterTimeoutDoesNotRepeatAnInnerCallThatIsStillUnderWay(Style style) {
        backend.answers(Backend.STUCK);
        rig.with("guarded.guards.backend.retry.idempotent=false", "guarded.guards.outer.timeout=1s");

        assertThat(call(style)).isEqualTo("fallback");
        assertThat(backend.count()).isEqualTo(1);
        assertThat(rig.reports()).extracting(ErrorReport::category).containsExactly(Category.TIMEOUT);
    }

    @EveryReturnType
    void innerCallsInheritTheDeadline(Style style) {
        backend.answers(503);
        rig.with("guarded.guards.outer.deadline=250ms", ".retry.jitter=none", ".retry.max-attempts=9");

        call(style);

        assertThat(backend.requestTimes).containsExactly(ofMillis(0), ofMillis(100));
        assertThat(rig.time.elapsed()).isEqualTo(ofMillis(100));
    }

    @Test
    void aFailureAfterAnInnerEffectThatSucceededIsNotRetried() {
        backend.answers("charged", 503);
        rig.with("guarded.guards.charge.retry.idempotent=false").start();

        rig.run(() -> rig.guard("checkout").call(() -> rig.guard("charge").call(backend::get) + backend.get()));

        assertThat(backend.count()).isEqualTo(2);
    }

    @Test
    void anInnerFailureIsKnownInsideAWrapper() {
        backend.answers(503);
        rig.start();

        rig.run(() -> rig.guard("outer").call(() -> {
            throw new IllegalStateException(
                    catchThrowable(() -> rig.guard("inner").call(backend::get)));
        }));

        assertThat(backend.count()).isEqualTo(3);
        assertThat(rig.reports()).hasSize(1);
    }

    @Test
    void innerFailuresThatTheOuterWorkCatchesAreEachReportedOnce() {
        backend.answers(503);
        rig.with(".retry.max-attempts=1", ".circuit-breaker.enabled=false").start();

        rig.run(() -> rig.guard("batch")
                .call(() -> IntStream.range(0, 100)
                        .mapToObj(
                                item -> catchThrowable(() -> rig.guard("inner").call(backend::get)))
                        .map(error -> rig.bean(Guards.class).report(error))
                        .toList()));

        assertThat(rig.reports().stream().mapToLong(ErrorReport::occurrences).sum())
                .isEqualTo(100);
    }

    @Test
    void aLongOuterCallDoesNotSitOnAnInnerFailure() {
        backend.answers(new IllegalStateException(), Backend.HANG);
        rig.start();

        Style.onThread(
                rig.time,
                () -> rig.guard("outer")
                        .call(() -> catchThrowable(() -> rig.guard("inner").call(backend::get)) + backend.get()));
        rig.time.advance(ofSeconds(6));

        assertThat(rig.reports()).extracting(ErrorReport::path).containsExactly(List.of("outer", "inner"));
    }

    @Test
    void aFailedResponseThatTravelsOutwardIsNotRetriedAgain() {
        AtomicInteger requests = new AtomicInteger();
        rig.start();

        Object result = rig.run(() -> rig.guard("outer")
                .call(() ->
                        rig.guard("inner").call(() -> ResponseEntity.status(503).body(requests.incrementAndGet()))));

        assertThat(result).extracting("body").isEqualTo(3);
        assertThat(rig.reports()).hasSize(1);
    }

    private Object call(Style style) {
        rig.start(Outer.class, Middle.class, Client.Plain.class);
        return rig.finish(style.call(rig, rig.bean(Outer.class), "sku"));
    }

    /** The reactive ones subscribe on another thread, so that only the Reactor context can carry the nesting. */
    abstract static class Passing extends Client {

        private final Client inner;
        private final VirtualTime time;

        Passing(Client inner, TimeSource time) {
            this.inner = inner;
            this.time = (VirtualTime) time;
        }

        @Override
        public String blocking(String sku) throws Exception {
            return inner.blocking(sku);
        }

        @Override
        public CompletableFuture<String> future(String sku) {
            return inner.future(sku).thenApply(String::strip);
        }

        @Override
        public CompletionStage<String> stage(String sku) {
            return inner.stage(sku);
        }

        @Override
        public Mono<String> mono(String sku) {
            return inner.mono(sku).subscribeOn(Schedulers.fromExecutor(time));
        }

        @Override
        public Flux<String> flux(String sku) {
            return inner.flux(sku).subscribeOn(Schedulers.fromExecutor(time));
        }
    }

    @Guarded(value = "outer", fallback = "recover")
    static class Outer extends Passing {

        Outer(Middle inner, TimeSource time) {
            super(inner, time);
        }

        String recover(Failure failure) {
            backend.failures.add(failure);
            return "fallback";
        }
    }

    @Guarded("middle")
    static class Middle extends Passing {

        Middle(Client.Plain inner, TimeSource time) {
            super(inner, time);
        }
    }
}
