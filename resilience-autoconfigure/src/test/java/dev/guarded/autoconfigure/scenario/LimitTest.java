package dev.guarded.autoconfigure.scenario;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.CallRejectedException;
import dev.guarded.CallRejectedException.Reason;
import dev.guarded.Guard;
import dev.guarded.GuardState;
import dev.guarded.Guarded;
import dev.guarded.Outcome;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.EveryReturnType;
import dev.guarded.autoconfigure.fixture.EveryStyle;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.autoconfigure.fixture.Style;
import dev.guarded.core.engine.GuardRegistry;
import dev.guarded.core.event.GuardEvent;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolder;

class LimitTest {

    @RegisterExtension
    final Rig rig = new Rig();

    private final Backend backend = rig.backend;

    @EveryStyle
    void aFullBulkheadRejectsWithoutOpeningTheBreaker(Style style) {
        backend.answers(Backend.HANG);
        rig.with(".bulkhead.max-concurrent=1", ".circuit-breaker.minimum-calls=1")
                .start(Client.Plain.class)
                .begin(style);

        assertThat(rig.call(style)).extracting("reason").isEqualTo(Reason.BULKHEAD_FULL);
        assertThat(rig.guard("backend").state()).isEqualTo(GuardState.CLOSED);
    }

    @EveryStyle
    void callsWaitForTheBulkheadInTurnUntilTheirTimeIsUp(Style style) {
        backend.answers(backend.after(ofSeconds(2), "first"), backend.after(ofSeconds(2), "second"), "last");
        rig.with(".bulkhead.max-concurrent=1", ".bulkhead.max-wait=3s")
                .start(Client.Plain.class)
                .begin(style);
        rig.begin(style).cancel(true);
        rig.time.settle();
        CompletableFuture<String> second = rig.begin(style);

        assertThat(rig.call(style)).extracting("reason").isEqualTo(Reason.BULKHEAD_FULL);
        assertThat(rig.time.elapsed()).isEqualTo(ofSeconds(3));
        assertThat(rig.finish(second)).isEqualTo("second");
        assertThat(rig.call(style)).isEqualTo("last");
    }

    @EveryStyle
    void aBackoffHoldsNoPlaceInTheBulkhead(Style style) {
        backend.answers(503, "ok");
        rig.with(".bulkhead.max-concurrent=1").start(Client.Plain.class).begin(style);

        assertThat(rig.call(style)).isEqualTo("ok");
    }

    @EveryStyle
    void theRateLimitRejectsWithoutOpeningTheBreaker(Style style) {
        rig.with(".rate-limit.limit=1", ".circuit-breaker.minimum-calls=2")
                .start(Client.Plain.class)
                .call(style);
        rig.time.advance(ofMillis(400));

        assertThat(rig.call(style))
                .extracting("reason", "retryAfter")
                .containsExactly(Reason.RATE_LIMITED, ofMillis(600));
        assertThat(rig.guard("backend").state()).isEqualTo(GuardState.CLOSED);
    }

    @EveryStyle
    void callsWaitForALaterPeriod(Style style) {
        rig.with(".rate-limit.limit=1", ".rate-limit.max-wait=2s").start(Client.Plain.class);

        List<CompletableFuture<String>> calls =
                Stream.generate(() -> rig.begin(style)).limit(4).toList();

        assertThat(calls.get(3)).isCompletedExceptionally();
        assertThat(rig.finish(calls.get(2))).isEqualTo("ok");
        assertThat(backend.requestTimes).containsExactly(ofSeconds(0), ofSeconds(1), ofSeconds(2));
    }

    @EveryStyle
    void aRetryThatALimitRefusesLeavesTheCallerWithTheRealFailure(Style style) {
        backend.answers(503);

        assertThat(rig.with(".rate-limit.limit=2").start(Client.Plain.class).call(style))
                .isSameAs(backend.lastError());
        assertThat(backend.count()).isEqualTo(2);
    }

    @EveryReturnType
    void oneKeysFailuresLeaveTheOthersAlone(Style style) {
        backend.answers(new IllegalStateException(), new IllegalStateException(), "ok");
        rig.with(".circuit-breaker.minimum-calls=1").start(Keyed.class);
        rig.call(style, "sick");
        rig.call(style, null);

        assertThat(rig.call(style, "sick")).isInstanceOf(CallRejectedException.class);
        assertThat(rig.call(style, null)).isInstanceOf(CallRejectedException.class);
        assertThat(rig.call(style, "well")).isEqualTo("ok");
        rig.guard("backend").reset();
        assertThat(rig.call(style, "sick")).isEqualTo("ok");
    }

    @Test
    void evictionNeverLetsABusyKeyExceedItsLimits() throws Exception {
        backend.answers(Backend.HANG, "ok");
        Client client = rig.with(".max-keys=5", ".bulkhead.max-concurrent=1", ".rate-limit.limit=2")
                .start(Keyed.class)
                .bean(Client.class);
        rig.begin(Style.FUTURE, "running");
        client.blocking("spent");
        client.blocking("spent");

        for (int i = 0; i < 4000; i++) {
            client.blocking("other " + i / 2);
        }

        assertThat(rig.call(Style.FUTURE, "running")).extracting("reason").isEqualTo(Reason.BULKHEAD_FULL);
        assertThat(rig.call(Style.FUTURE, "spent")).extracting("reason").isEqualTo(Reason.RATE_LIMITED);
    }

    @Test
    void aMillionKeysStayWithinMaxKeys() {
        assertThat(Runtime.getRuntime().maxMemory())
                .as("the heap of the test JVM")
                .isLessThanOrEqualTo(256L << 20);
        Tenants tenants = rig.with(".bulkhead.max-concurrent=5", ".rate-limit.limit=5")
                .start(Tenants.class)
                .bean(Tenants.class);

        for (int tenant = 0; tenant < 1_000_000; tenant++) {
            tenants.call(tenant);
            rig.ended.clear();
        }

        assertThat(rig.bean(GuardRegistry.class).runtime("tenants").partitions().keyedPartitions())
                .hasSize(10_000);
    }

    @EveryReturnType
    void theLastGoodValueServesTheSameArgumentsUntilItIsTooOld(Style style) {
        backend.answers("old", "good", 503);
        rig.with(".stale.max-age=1m", ".retry.max-attempts=1").start(Client.WithFallback.class);
        rig.call(style, "a");
        rig.call(style, "a");

        assertThat(rig.call(style, "a")).isEqualTo("good");
        assertThat(rig.call(style, "b")).isEqualTo("fallback");
        assertThat(rig.call(style, "b")).as("a fallback value is not kept").isEqualTo("fallback");
        rig.time.advance(ofSeconds(61));
        assertThat(rig.call(style, "a")).isEqualTo("fallback");
        assertThat(rig.ended)
                .extracting(GuardEvent.CallEnded::outcome)
                .endsWith(Outcome.STALE, Outcome.FALLBACK, Outcome.FALLBACK, Outcome.FALLBACK);
    }

    @EveryReturnType
    void aStaleValueHidesOnlyRecoverableFailures(Style style) {
        backend.answers("good", 404);
        rig.with(".stale.max-age=1m").start(Client.Plain.class).call(style);

        assertThat(rig.call(style)).isSameAs(backend.lastError());
    }

    @Test
    void aStaleValueBelongsToOneBeanMethodAndUser() {
        backend.answers("for user one", 503);
        rig.context.registerBean("first", Client.WithFallback.class);
        rig.context.registerBean("second", Client.WithFallback.class);
        rig.with(".stale.max-age=1m", ".retry.max-attempts=1").start();
        Client first = rig.context.getBean("first", Client.class);
        as("one", () -> first.blocking("sku"));

        assertThat(as("one", () -> first.blocking("sku"))).isEqualTo("for user one");
        assertThat(as("two", () -> first.blocking("sku"))).isEqualTo("fallback");
        assertThat(rig.run(() -> first.blocking("sku"))).isEqualTo("fallback");
        assertThat(as("one", () -> first.future("sku").join())).isEqualTo("fallback");
        assertThat(as("one", () -> rig.context.getBean("second", Client.class).blocking("sku")))
                .isEqualTo("fallback");
    }

    @Test
    void aStaleValueBelongsToTheUserInTheReactorContext() {
        backend.answers("for user one", 503);
        Client client = rig.with(".stale.max-age=1m", ".retry.max-attempts=1")
                .start(Client.WithFallback.class)
                .bean(Client.class);

        Stream<String> results = Stream.of("one", "two", "one")
                .map(user -> client.mono("sku")
                        .contextWrite(ReactiveSecurityContextHolder.withAuthentication(
                                new TestingAuthenticationToken(user, "")))
                        .block());

        assertThat(results).containsExactly("for user one", "fallback", "for user one");
    }

    private Object as(String user, Guard.Work<?, ?> work) {
        return rig.run(() -> {
            SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(user, ""));
            return work.call();
        });
    }

    @Guarded(value = "backend", key = "#sku")
    static class Keyed extends Client {}

    static class Tenants {

        @Guarded(value = "tenants", key = "#tenant")
        void call(int tenant) {}
    }
}
