package dev.guarded.autoconfigure.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.guarded.Category;
import dev.guarded.ErrorReport;
import dev.guarded.Failure;
import dev.guarded.Guard;
import dev.guarded.Guarded;
import dev.guarded.GuardedException;
import dev.guarded.Guards;
import dev.guarded.Outcome;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.EveryReturnType;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.autoconfigure.fixture.Style;
import dev.guarded.core.spi.Messages;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketException;
import java.util.concurrent.CompletionException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authentication.BadCredentialsException;
import org.springframework.web.client.RestClientResponseException;
import reactor.core.publisher.Flux;

@ExtendWith(OutputCaptureExtension.class)
class RecoveryTest {

    @RegisterExtension
    final Rig rig = new Rig();

    private final Backend backend = rig.backend;

    @EveryReturnType
    void aDeadBackendGivesThreeRequestsOneFallbackAndOneReport(Style style) {
        backend.answers(503);

        assertThat(rig.start(Client.WithFallback.class).call(style)).isEqualTo("fallback");
        assertThat(backend.count()).isEqualTo(3);
        assertThat(rig.reports()).extracting(ErrorReport::outcome).containsExactly(Outcome.FALLBACK);
        assertThat(backend.failures)
                .extracting(
                        Failure::error, Failure::category, Failure::attempts, Failure::errorId, Failure::userMessage)
                .containsExactly(tuple(
                        backend.lastError(),
                        Category.UNAVAILABLE,
                        3,
                        rig.reports().get(0).id(),
                        Messages.builtIn(Category.UNAVAILABLE)));
    }

    @EveryReturnType
    void aCatchAllFallbackLeavesA404ToTheCaller(Style style) {
        backend.answers(404);

        assertThat(rig.start(Client.WithFallback.class).call(style)).isSameAs(backend.lastError());
        assertThat(backend.count()).isEqualTo(1);
        assertThat(rig.reports()).isEmpty();
    }

    @EveryReturnType
    void anErrorPassesThroughUnrecovered(Style style) {
        backend.answers(new AssertionError());

        assertThat(rig.start(Client.WithFallback.class).call(style)).isSameAs(backend.lastError());
    }

    @EveryReturnType
    void theMostSpecificOverloadWinsAndANarrowOneAlsoGetsOtherCategories(Style style) {
        rig.with(".retry.max-attempts=1").start(Overloaded.class);

        assertThat(resultOf(style, new ConnectException())).isEqualTo("connect sku");
        assertThat(resultOf(style, new SocketException())).isEqualTo("io");
        assertThat(resultOf(style, new CompletionException(new SocketException())))
                .isEqualTo("io");
        assertThat(resultOf(style, new NullPointerException())).isEqualTo("any");
        assertThat(resultOf(style, 404)).isEqualTo("status 404");
    }

    @EveryReturnType
    void noFallbackGetsADenialOrACancellation(Style style) {
        rig.with(".errors.unavailable=org.springframework.security.access.AccessDeniedException")
                .start(Overloaded.class);

        assertThat(resultOf(style, new AccessDeniedException("no"))).isInstanceOf(AccessDeniedException.class);
        assertThat(resultOf(style, new IllegalStateException(new BadCredentialsException("no"))))
                .isInstanceOf(IllegalStateException.class);
        assertThat(resultOf(style, new IOException(new InterruptedException()))).isInstanceOf(IOException.class);
        assertThat(backend.count()).isEqualTo(3);
    }

    @EveryReturnType
    void whenTheFallbackThrowsTheCallerGetsThatAndBothErrorsAreReported(Style style) {
        backend.answers(503);

        assertThat(rig.start(Throwing.class).call(style, "other")).isInstanceOf(UnsupportedOperationException.class);
        assertThat(rig.reports())
                .extracting(report -> report.error().message(), ErrorReport::outcome)
                .containsExactlyInAnyOrder(
                        tuple("Status 503", Outcome.FAILED), tuple("broken fallback", Outcome.FAILED));
    }

    @EveryReturnType
    void aFallbackThatRethrowsGivesOneReport(Style style) {
        backend.answers(503);

        assertThat(rig.start(Throwing.class).call(style, "same")).isSameAs(backend.lastError());
        assertThat(rig.reports()).hasSize(1);
    }

    @EveryReturnType
    void silentContainsOnlyRecoverableFailuresAndStillReports(Style style) {
        rig.start(Silent.class);

        assertThat(resultOf(style, 503)).isNull();
        assertThat(resultOf(style, 404)).isSameAs(backend.lastError());
        assertThat(rig.reports()).extracting(ErrorReport::outcome).containsExactly(Outcome.SILENCED);
    }

    @ParameterizedTest
    @EnumSource(names = {"BLOCKING", "FUTURE", "STAGE", "MONO"})
    void failWhenRetriesAndReturnsTheLastResult(Style style) {
        backend.answers("busy 1", "busy 2", "busy 3");
        FailWhen client = rig.start(FailWhen.class).bean(FailWhen.class);

        assertThat(rig.finish(style.call(rig, client, "sku"))).isEqualTo("busy 3");
        assertThat(rig.reports()).extracting(ErrorReport::category).containsExactly(Category.UNAVAILABLE);
    }

    @Test
    void reportAndLogAreSeparateSwitchesThatAGuardedExceptionOverrides(CapturedOutput log) {
        rig.start(Unreported.class);

        resultOf(Style.BLOCKING, new IllegalStateException("only logged"));
        resultOf(
                Style.BLOCKING,
                new GuardedException("only reported", new IllegalStateException())
                        .report(true)
                        .log(false));

        assertThat(rig.reports()).extracting(report -> report.error().message()).containsExactly("only reported");
        assertThat(log).contains("only logged").doesNotContain("only reported");
    }

    @Test
    void aFailureThatItsGuardDoesNotReportCanStillBeReportedByHand() {
        Guards guards = rig.start(Unreported.class).bean(Guards.class);
        Throwable error = (Throwable) resultOf(Style.BLOCKING, new IllegalStateException());

        String id = guards.report(error);

        assertThat(guards.report(error)).isEqualTo(id);
        assertThat(rig.reports()).extracting(ErrorReport::id).containsExactly(id);
    }

    @Test
    void aGuardedExceptionHasItsOwnCategoryOrItsCausesOrIsBusiness() {
        rig.with(".retry.max-attempts=1").start(Client.WithFallback.class);

        assertThat(resultOf(Style.BLOCKING, new GuardedException("Sold out"))).isInstanceOf(GuardedException.class);
        resultOf(Style.BLOCKING, new GuardedException("Stock is offline", new ConnectException()));
        resultOf(
                Style.BLOCKING, new GuardedException("Slow down", new ConnectException()).category(Category.THROTTLED));

        assertThat(rig.ended.get(0).category()).isEqualTo(Category.BUSINESS);
        assertThat(backend.failures)
                .extracting(Failure::category, Failure::userMessage)
                .containsExactly(tuple(Category.NETWORK, "Stock is offline"), tuple(Category.THROTTLED, "Slow down"));
    }

    @Test
    void theLambdaApiKeepsCheckedTypesAndFallsBack() {
        Guard guard = rig.with(".retry.max-attempts=1").start().guard("any name");
        Guard.Work<String, IOException> refused = () -> {
            throw new ConnectException();
        };

        assertThatThrownBy(() -> guard.run(refused::call)).isInstanceOf(ConnectException.class);
        assertThat(rig.run(
                        () -> guard.call(refused, failure -> failure.category().name())))
                .isEqualTo("NETWORK");
        assertThat(guard.call(() -> 7)).isEqualTo(7);
        assertThatThrownBy(() -> rig.guard(" ")).hasMessageContaining("needs a letter or a digit");
    }

    private Object resultOf(Style style, Object answer) {
        backend.answers(answer);
        return rig.call(style);
    }

    @Guarded(value = "backend", fallback = "recover")
    static class Overloaded extends Client {

        String recover() {
            return "any";
        }

        String recover(IOException error) {
            return "io";
        }

        protected String recover(String sku, ConnectException error) {
            return "connect " + sku;
        }

        private String recover(RestClientResponseException error) {
            return "status " + error.getStatusCode().value();
        }

        String recover(AccessDeniedException error) {
            return "hidden denial";
        }
    }

    @Guarded(value = "backend", fallback = "recover")
    static class Throwing extends Client {

        String recover(String sku, RuntimeException error) {
            throw sku.equals("same") ? error : new UnsupportedOperationException("broken fallback");
        }
    }

    @Guarded(value = "backend", silent = true)
    static class Silent extends Client {}

    @Guarded(value = "backend", report = false)
    static class Unreported extends Client {}

    @Guarded(value = "backend", failWhen = "#result.startsWith('busy')")
    static class FailWhen extends Client {

        @Override
        @Guarded("backend")
        public Flux<String> flux(String sku) {
            return super.flux(sku);
        }
    }
}
