package dev.guarded.core.breaker;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.Category;
import dev.guarded.GuardState;
import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.fixture.Policies;
import dev.guarded.core.fixture.VirtualInstances;
import dev.guarded.core.fixture.VirtualTime;
import dev.guarded.core.spi.CallbackErrors;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreakerConfig;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BreakerTest {

    private final VirtualTime time = new VirtualTime();
    private final List<GuardState> announced = new ArrayList<>();
    private final Breaker breaker =
            new Breaker(time, (from, to, openedBy) -> announced.add(to), new CallbackErrors("", ""));
    private final CircuitBreaker instance = configure(it -> it.minimumCalls = 2);

    @Test
    void itOpensAtTheFailureRateAndProbesCloseItAgain() {
        settle(Health.NOT_KNOWN, Health.WORKING);
        assertThat(breaker.retryAfter(time.nanoTime())).isNull();
        settle(Health.FAILING);
        time.advance(ofSeconds(4));
        assertThat(breaker.tryAdmit(true)).isNull();
        assertThat(breaker.retryAfter(time.nanoTime())).isEqualTo(ofSeconds(6));

        time.advance(ofSeconds(7));
        settle(Health.WORKING, Health.WORKING);
        assertThat(announced).containsExactly(GuardState.OPEN, GuardState.HALF_OPEN, GuardState.CLOSED);
    }

    @Test
    void aCallFromBeforeItOpenedIsNoProbeAndMayNotRetry() {
        Breaker.Permit late = breaker.tryAdmit(false);
        assertThat(late.allowsRetry()).isTrue();
        halfOpen();
        Breaker.Permit probe = breaker.tryAdmit(false);

        late.settle(Health.FAILING, null, 0);
        late.passProbe(0);

        assertThat(List.of(late.allowsRetry(), probe.allowsRetry())).containsExactly(false, true);
        assertThat(instance.getMetrics().getNumberOfBufferedCalls()).isZero();
    }

    @Test
    void aProbeCountsOnceAndOneThatSaysNothingGivesItsPlaceBack() {
        halfOpen();
        Breaker.Permit stream = breaker.tryAdmit(false);
        Breaker.Permit cancelled = breaker.tryAdmit(false);
        assertThat(breaker.tryAdmit(false)).isNull();

        stream.passProbe(0);
        stream.settle(Health.FAILING, Category.NETWORK, 0);
        cancelled.settle(Health.NOT_KNOWN, null, 0);
        settle(Health.WORKING);

        assertThat(breaker.state()).isEqualTo(GuardState.CLOSED);
    }

    @Test
    void probesThatHangLoseTheirPlacesAndACallInsideAProbeNeedsNone() {
        halfOpen();
        breaker.tryAdmit(false);
        time.advance(ofSeconds(5));
        breaker.tryAdmit(false);
        breaker.tryAdmit(true).settle(Health.FAILING, null, 0);
        time.advance(ofSeconds(9));
        assertThat(breaker.tryAdmit(false)).isNull();

        time.advance(ofSeconds(1));
        assertThat(Stream.generate(() -> breaker.tryAdmit(false) != null).limit(3))
                .containsExactly(true, true, false);
    }

    @Test
    void aNewInstanceInheritsTheTimeThatItStaysOpen() {
        settle(Health.FAILING, Health.FAILING);
        time.advance(ofSeconds(4));
        configure(it -> it.probes = 1);
        time.advance(ofSeconds(5));
        assertThat(breaker.tryAdmit(false)).isNull();

        time.advance(ofSeconds(2));
        assertThat(breaker.tryAdmit(false)).isNotNull();
    }

    @Test
    void anInstanceThatTheApplicationOpenedIsInheritedOpenToo() {
        time.advance(ofSeconds(1));
        instance.transitionToOpenState();
        configure(it -> it.probes = 1);
        time.advance(ofSeconds(9));

        assertThat(breaker.tryAdmit(false)).isNull();
        assertThat(announced).containsExactly(GuardState.OPEN);
    }

    @Test
    void forcedOpenItRejectsWithOrWithoutAnInstanceUntilItIsReset() {
        breaker.forceOpen();
        assertThat(announced).containsExactly(GuardState.FORCED_OPEN);
        assertThat(List.of(instance.getState(), configure(it -> it.probes = 1).getState()))
                .containsOnly(CircuitBreaker.State.FORCED_OPEN);
        breaker.reset();
        assertThat(announced).containsExactly(GuardState.FORCED_OPEN, GuardState.CLOSED);

        configure(it -> it.breaker = false);
        assertThat(breaker.tryAdmit(false).allowsRetry()).isTrue();
        breaker.forceOpen();
        assertThat(breaker.tryAdmit(false)).isNull();
    }

    @Test
    void aTimeWindowForgetsOldCalls() {
        configure(it -> {
            it.minimumCalls = 2;
            it.windowTime = 5 * Policies.SECOND;
        });
        settle(Health.FAILING);
        time.advance(ofSeconds(6));
        settle(Health.FAILING);

        assertThat(breaker.state()).isEqualTo(GuardState.CLOSED);
    }

    @Test
    void resilience4jsEventsShowTheCategoryInThePlaceOfTheException() {
        List<String> seen = new ArrayList<>();
        instance.getEventPublisher()
                .onError(event -> seen.add(event.getThrowable().getMessage()));

        breaker.tryAdmit(false).settle(Health.FAILING, Category.TIMEOUT, 0);
        settle(Health.FAILING);

        assertThat(seen).containsExactly("TIMEOUT", "SLOW");
    }

    @ParameterizedTest
    @CsvSource({"NETWORK,0", "CANCELLED,1", "REJECTED,1"})
    void anAdoptedBreakersListsJudgeOnlyWhatTheWorkThrew(Category category, int counted) {
        CircuitBreaker adopted = CircuitBreaker.of(
                "test",
                CircuitBreakerConfig.custom()
                        .ignoreExceptions(IOException.class)
                        .build());
        breaker.replace(adopted);

        breaker.tryAdmit(false).settle(Health.FAILING, category, new IOException(), 0);
        breaker.tryAdmit(false).settle(Health.WORKING, category, new IllegalStateException(), 0);

        assertThat(adopted.getMetrics().getNumberOfFailedCalls()).isEqualTo(counted);
        assertThat(adopted.getMetrics().getNumberOfSuccessfulCalls()).isEqualTo(1);
    }

    private CircuitBreaker configure(Consumer<Policies> change) {
        CircuitBreakerConfig config =
                Breaker.configOf(Policies.with(change).circuitBreaker(), new VirtualInstances(time).breakerConfig());
        CircuitBreaker next = config == null ? null : CircuitBreaker.of("test", config);
        breaker.replace(next);
        return next;
    }

    private void halfOpen() {
        settle(Health.FAILING, Health.FAILING);
        time.advance(ofSeconds(11));
    }

    private void settle(Health... calls) {
        Stream.of(calls).forEach(health -> breaker.tryAdmit(false).settle(health, null, 0));
    }
}
