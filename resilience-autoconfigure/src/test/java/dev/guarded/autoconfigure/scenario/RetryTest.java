package dev.guarded.autoconfigure.scenario;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.guarded.Category;
import dev.guarded.ErrorReport;
import dev.guarded.Guarded;
import dev.guarded.Outcome;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.EveryReturnType;
import dev.guarded.autoconfigure.fixture.EveryStyle;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.autoconfigure.fixture.Style;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.util.Random;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class RetryTest {

    @RegisterExtension
    final Rig rig = new Rig();

    private final Backend backend = rig.backend;

    @EveryStyle
    void aRetryThatHelpsGivesTheValueAndNoReport(Style style) {
        backend.answers(503, 503, "ok");

        assertThat(rig.start(Client.Plain.class).call(style)).isEqualTo("ok");
        assertThat(backend.count()).isEqualTo(3);
        assertThat(rig.reports()).isEmpty();
    }

    @EveryStyle
    void withNoRecoveryTheCallerGetsTheVeryLastExceptionAndOneReportHasEveryAttempt(Style style) {
        backend.answers(new ConnectException("refused"), backend.after(ofMillis(30), 504), 503);

        Object result = rig.with(".retry.jitter=none").start(Client.Plain.class).call(style);

        assertThat(result).isSameAs(backend.lastError());
        assertThat(backend.requestTimes).containsExactly(ofMillis(0), ofMillis(100), ofMillis(330));
        assertThat(rig.reports()).singleElement().satisfies(report -> {
            assertThat(report.outcome()).isEqualTo(Outcome.FAILED);
            assertThat(report.attempts()).isEqualTo(3);
            assertThat(report.trail())
                    .extracting(
                            ErrorReport.Attempt::category, ErrorReport.Attempt::duration, ErrorReport.Attempt::delay)
                    .containsExactly(
                            tuple(Category.NETWORK, ofMillis(0), ofMillis(100)),
                            tuple(Category.TIMEOUT, ofMillis(30), ofMillis(200)),
                            tuple(Category.UNAVAILABLE, ofMillis(0), ofMillis(0)));
        });
    }

    @EveryStyle
    void aMethodThatThrowsOrWrapsItsFailureIsHandledAlike(Style style) {
        RuntimeException last = Backend.status(503);
        Supplier<Object> throwing = () -> {
            throw last;
        };
        backend.answers(throwing, new CompletionException(new ExecutionException(Backend.status(503))), throwing);

        assertThat(rig.start(Client.Plain.class).call(style)).isSameAs(last);
        assertThat(backend.count()).isEqualTo(3);
    }

    @EveryStyle
    void retryAfterIsALowerBoundOnTheWait(Style style) {
        backend.answers(
                Backend.status(429, "2"),
                Backend.status(503, "Tue, 03 Mar 2026 10:00:05 GMT"),
                Backend.status(503, "0"),
                "ok");

        assertThat(rig.with(".retry.max-attempts=4", ".retry.jitter=none")
                        .start(Client.Plain.class)
                        .call(style))
                .isEqualTo("ok");
        assertThat(backend.requestTimes).containsExactly(ofSeconds(0), ofSeconds(2), ofSeconds(5), ofMillis(5400));
    }

    @EveryStyle
    void aRetryAfterBeyondTheMaxDelayOrTheDeadlineEndsTheCallAtOnce(Style style) {
        backend.answers(Backend.status(429, "11"), Backend.status(429, "5"));
        rig.with(".deadline=4s").start(Client.Plain.class);

        rig.call(style);
        rig.call(style);

        assertThat(backend.count()).isEqualTo(2);
        assertThat(rig.time.elapsed()).isZero();
        assertThat(rig.reports())
                .extracting(report -> report.context().get("notRetried"))
                .satisfiesExactly(
                        why -> assertThat(why).contains("retry.max-delay"),
                        why -> assertThat(why).contains("deadline"));
    }

    @EveryStyle
    void aCallThatIsNotIdempotentIsRetriedOnlyWhileItProvablyDidNothing(Style style) {
        backend.answers(new ConnectException(), 429, new SocketTimeoutException("Read timed out"), "ok");

        Object result = rig.with(".retry.idempotent=false", ".retry.max-attempts=9")
                .start(Client.Plain.class)
                .call(style);

        assertThat(result).isInstanceOf(SocketTimeoutException.class);
        assertThat(backend.count()).isEqualTo(3);
    }

    @EveryReturnType
    void theAnnotationsIdempotentFalseWinsOverTheProperty(Style style) {
        backend.answers(503);

        rig.with(".retry.idempotent=true").start(Once.class).call(style);

        assertThat(backend.count()).isEqualTo(1);
    }

    @Test
    void theLogSaysWhyAFailureWasNotRetriedAndWhichPropertyWouldChangeThat(CapturedOutput log) {
        backend.answers(new IllegalStateException("odd"));

        rig.start(Client.Plain.class).call(Style.BLOCKING);

        String id = rig.reports().get(0).id();
        assertThat(log)
                .contains("this kind of failure is not retried", "guarded.guards.backend.errors.unavailable", id);
    }

    @EveryStyle
    void aDeadBackendGetsAlmostNoRetries(Style style) {
        backend.answers(503);
        rig.with(".circuit-breaker.enabled=false").start(Client.Plain.class);

        IntStream.range(0, 2000).forEach(call -> rig.call(style));

        assertThat(backend.count()).isBetween(2100, 2200);
    }

    @EveryStyle
    void aFlakyBackendGetsAllItsRetries(Style style) {
        Random random = new Random(30);
        backend.answers((Supplier<Object>) () -> random.nextInt(100) < 30 ? 503 : "ok");
        rig.start(Client.Plain.class);

        long successes = IntStream.range(0, 2000)
                .filter(call -> rig.call(style).equals("ok"))
                .count();

        assertThat(successes).isGreaterThanOrEqualTo(1920);
    }

    @Test
    void theBudgetRefillsWithSuccessesAndWithTime() {
        rig.with(
                        ".retry.budget.capacity=1",
                        ".retry.budget.percent=50",
                        ".retry.initial-delay=0",
                        ".circuit-breaker.enabled=false")
                .start(Client.Plain.class);

        assertThat(requestsFor(503, "ok"))
                .as("a retry that helps costs nothing")
                .isEqualTo(2);
        assertThat(requestsFor(503)).isEqualTo(2);
        assertThat(requestsFor(503)).isEqualTo(1);
        requestsFor("ok");
        assertThat(requestsFor(503)).as("half a token").isEqualTo(1);
        requestsFor("ok");
        assertThat(requestsFor(503)).isEqualTo(2);
        rig.time.advance(ofSeconds(1));
        assertThat(requestsFor(503)).isEqualTo(2);
    }

    @Test
    void manyAttemptsNeitherOverflowTheStackNorGrowTheTrail() {
        backend.answers(503);

        rig.with(".retry.max-attempts=5000", ".retry.budget.enabled=false")
                .start(Client.Plain.class)
                .call(Style.MONO);

        assertThat(backend.count()).isEqualTo(5000);
        assertThat(rig.reports().get(0).trail())
                .hasSize(20)
                .extracting(ErrorReport.Attempt::number)
                .startsWith(1)
                .endsWith(5000);
    }

    @EveryStyle
    void aGuardThatIsSwitchedOffMakesPlainCalls(Style style) {
        backend.answers(503);

        assertThat(rig.with("guarded.guards.backend.enabled=false")
                        .start(Client.WithFallback.class)
                        .call(style))
                .isSameAs(backend.lastError());
        assertThat(backend.count()).isEqualTo(1);
        assertThat(rig.reports()).isEmpty();
    }

    private int requestsFor(Object... answers) {
        int before = backend.count();
        backend.answers(answers);
        rig.call(Style.FUTURE);
        return backend.count() - before;
    }

    @Guarded(value = "backend", idempotent = false)
    static class Once extends Client {}
}
