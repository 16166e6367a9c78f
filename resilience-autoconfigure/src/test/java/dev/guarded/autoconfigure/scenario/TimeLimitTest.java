package dev.guarded.autoconfigure.scenario;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.tuple;

import dev.guarded.CallRejectedException;
import dev.guarded.CallTimeoutException;
import dev.guarded.Category;
import dev.guarded.ErrorReport;
import dev.guarded.Outcome;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.EveryReturnType;
import dev.guarded.autoconfigure.fixture.EveryStyle;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.autoconfigure.fixture.Style;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.limit.AbandonedWorkLimit;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimeLimitTest {

    @RegisterExtension
    final Rig rig = new Rig();

    private final Backend backend = rig.backend;

    @EveryStyle
    void anAttemptThatTimesOutIsCancelledAndRetried(Style style) {
        backend.answers(Backend.HANG, "ok");

        assertThat(rig.with(".timeout=1s", ".retry.jitter=none")
                        .start(Client.Plain.class)
                        .call(style))
                .isEqualTo("ok");
        assertThat(backend.requestTimes).containsExactly(ofMillis(0), ofMillis(1100));
        assertThat(backend.requests.get(0)).isCancelled();
    }

    @EveryStyle
    void theDeadlineCoversAttemptsAndWaitsAndReleasesTheCallerFromStuckWork(Style style) {
        backend.answers(Backend.STUCK);

        Object result = rig.with(".timeout=1s", ".deadline=1500ms")
                .start(Client.Plain.class)
                .call(style);

        assertThat(result).isInstanceOf(CallTimeoutException.class).asString().contains("deadline of 1500ms");
        assertThat(rig.time.elapsed()).isEqualTo(ofMillis(1500));
        assertThat(rig.reports())
                .extracting(ErrorReport::category, ErrorReport::attempts)
                .containsExactly(tuple(Category.TIMEOUT, 2));
    }

    @EveryStyle
    void noBackoffBeginsThatWouldEndAfterTheDeadline(Style style) {
        backend.answers(503);

        assertThat(rig.with(".deadline=250ms", ".retry.jitter=none")
                        .start(Client.Plain.class)
                        .call(style))
                .isSameAs(backend.lastError());
        assertThat(rig.time.elapsed()).isEqualTo(ofMillis(100));
    }

    @EveryReturnType
    void theFallbackRunsAfterTheDeadline(Style style) {
        backend.answers(Backend.HANG);

        assertThat(rig.with(".deadline=1s").start(Client.WithFallback.class).call(style))
                .isEqualTo("fallback");
    }

    /** A disposed subscription has ended as far as anyone can tell, so this is about threads and futures. */
    @ParameterizedTest
    @EnumSource(names = {"BLOCKING", "FUTURE", "STAGE", "CALL_ASYNC"})
    void stuckWorkKeepsItsBulkheadPermitUntilItReallyEnds(Style style) {
        backend.answers(Backend.STUCK, "ok");
        rig.with(".timeout=1s", ".bulkhead.max-concurrent=1").start(Client.Plain.class);

        assertThat(rig.call(style)).isInstanceOf(CallTimeoutException.class);
        assertThat(rig.call(style)).extracting("reason").isEqualTo(CallRejectedException.Reason.BULKHEAD_FULL);
        backend.releaseAll();
        rig.time.settle();
        assertThat(rig.call(style)).isEqualTo("ok");
    }

    @ParameterizedTest
    @EnumSource(names = {"BLOCKING", "FUTURE"})
    void abandonedWorkIsCapped(Style style) {
        backend.answers(Backend.STUCK);
        rig.with(
                        ".timeout=1s",
                        ".retry.max-attempts=1",
                        ".circuit-breaker.enabled=false",
                        ".circuit-breaker.open-for=1h")
                .start(Client.Plain.class);
        IntStream.range(0, AbandonedWorkLimit.MAX_ABANDONED).forEach(call -> rig.call(style));

        assertThat(rig.call(style)).extracting("reason").isEqualTo(CallRejectedException.Reason.TOO_MANY_ABANDONED);
        backend.releaseAll();
        backend.answers("ok");
        rig.time.settle();
        assertThat(rig.call(style)).isEqualTo("ok");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void onlyATimeLimitMovesACallToAnotherThread(boolean virtual) {
        rig.onRealTime()
                .with("guarded.guards.timed.timeout=1m", "spring.threads.virtual.enabled=" + virtual)
                .start();

        Thread worker = rig.guard("timed").call(Thread::currentThread);

        assertThat(rig.guard("plain").call(Thread::currentThread)).isSameAs(Thread.currentThread());
        assertThat(worker.getName()).startsWith("guarded-worker");
        assertThat(worker.toString().startsWith("VirtualThread"))
                .isEqualTo(virtual && Runtime.version().feature() >= 21);
    }

    @Test
    void usersCodeNeverRunsOnTheTimerThread() {
        rig.onRealTime().with(".timeout=1s", ".retry.initial-delay=1ms").start();
        List<String> threads = new CopyOnWriteArrayList<>();

        rig.guard("async")
                .callAsync(() -> {
                    threads.add(Thread.currentThread().getName());
                    return new CompletableFuture<String>();
                })
                .handle((value, error) -> threads.add(Thread.currentThread().getName()))
                .join();

        assertThat(threads).hasSize(4).noneMatch(name -> name.contains("timer"));
        assertThat(threads.subList(1, 3)).allMatch(name -> name.startsWith("guarded-async"));
    }

    @EveryStyle
    void cancellingReachesTheWorkAndReturnsThePermit(Style style) {
        backend.answers(Backend.HANG, "ok");
        rig.with(".bulkhead.max-concurrent=1", ".timeout=1s").start(Client.WithFallback.class);

        rig.begin(style).cancel(true);
        rig.time.advance(ofSeconds(5));

        assertThat(backend.requests).singleElement().matches(CompletableFuture::isCancelled);
        assertThat(rig.ended).extracting(GuardEvent.CallEnded::outcome).containsExactly(Outcome.CANCELLED);
        assertThat(rig.call(style)).isEqualTo("ok");
        assertThat(rig.reports()).isEmpty();
    }

    @EveryStyle
    void cancellingDuringBackoffStopsRetries(Style style) {
        backend.answers(503);
        rig.start(Client.WithFallback.class);

        rig.begin(style).cancel(true);
        rig.time.advance(ofSeconds(5));

        assertThat(backend.count()).isEqualTo(1);
        assertThat(backend.failures).isEmpty();
    }

    @Test
    void anInterruptDuringBackoffExitsAtOnceWithTheLastFailureAndKeepsTheFlag() {
        backend.answers(503);
        Client client = rig.start(Client.WithFallback.class).bean(Client.class);
        List<Object> seen = new CopyOnWriteArrayList<>();
        Thread caller = rig.time.start(() -> {
            seen.add(catchThrowable(() -> client.blocking("sku")));
            seen.add(Thread.currentThread().isInterrupted());
        });
        rig.time.settle();

        caller.interrupt();
        rig.time.settle();

        assertThat(seen).containsExactly(backend.lastError(), true);
        assertThat(backend.count()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"worker", "interrupt"})
    void aBlockingTimeoutShowsWhereTheWorkWasStuckAboveItsCallersFrames(String mode) {
        backend.answers(Backend.HANG);

        Object result = rig.with(".timeout=1s", ".timeout-mode=" + mode)
                .start(Client.Plain.class)
                .call(Style.BLOCKING);

        assertThat(result).isInstanceOf(CallTimeoutException.class);
        assertThat(methodsIn(result)).containsSubsequence("await", "get", "blocking", "drive", "blocking");
        assertThat(rig.reports().get(0).error().frames())
                .extracting(StackTraceElement::getClassName)
                .contains(Backend.class.getName());
    }

    @Test
    void aFloodOfTimeoutsTakesFewStacksAndALaterTimeoutGetsOneAgain() {
        backend.answers(Backend.HANG);
        rig.with(".timeout=1s", ".retry.max-attempts=1", ".circuit-breaker.enabled=false")
                .start(Client.Plain.class);

        List<CompletableFuture<String>> flood =
                Stream.generate(() -> rig.begin(Style.BLOCKING)).limit(40).toList();

        assertThat(flood.stream().map(rig::finish))
                .hasOnlyElementsOfType(CallTimeoutException.class)
                .filteredOn(timeout -> methodsIn(timeout).contains("get"))
                .hasSize(10);
        assertThat(methodsIn(rig.call(Style.BLOCKING))).contains("get");
    }

    private static List<String> methodsIn(Object error) {
        return Stream.of(((Throwable) error).getStackTrace())
                .map(StackTraceElement::getMethodName)
                .toList();
    }
}
